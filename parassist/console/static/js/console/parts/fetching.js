// What a dialog or a page gets from the server when it is opened.
import { complain, request } from "../../common/server.js";
import { useEffect, useState } from "../../common/ui.js";

const RETRY_AFTER = 2000;

export async function download(path, name) {
  const result = await request(path);
  const file = result instanceof Blob ? result : new Blob([JSON.stringify(result)]);
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(file),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// It is fetched again when `version` changes.
export function useFetched(path, version) {
  const [value, setValue] = useState(null);
  useEffect(() => {
    let isWanted = true;
    request(path).then((result) => isWanted && setValue(result), complain);
    return () => (isWanted = false);
  }, [path, version]);
  return value;
}

// Again and again, while `goesOn` holds of the last answer. Gives the answer, and any refusal.
export function usePolled(path, every, goesOn = () => true) {
  const [[value, problem], set] = useState([]);
  useEffect(() => {
    let [isWanted, timer] = [true, null];
    const ask = async () => {
      const [result, error] = await request(path).then(
        (answer) => [answer],
        ({ message }) => [null, message],
      );
      if (isWanted) {
        set(([before]) => [result ?? before, error]);
        timer = (error || goesOn(result)) && setTimeout(ask, error ? RETRY_AFTER : every);
      }
    };
    set([]);
    ask();
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [path]);
  return [value, problem];
}
