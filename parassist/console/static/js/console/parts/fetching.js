// This module fetches what a dialog or a page needs from the server, and downloads files.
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

// Return the response from `path`, or null until it comes. A new `version` fetches it again.
export function useFetched(path, version) {
  const [value, setValue] = useState(null);
  useEffect(() => {
    let isWanted = true;
    request(path).then((result) => isWanted && setValue(result), complain);
    return () => (isWanted = false);
  }, [path, version]);
  return value;
}

// Fetch `path` every `every` milliseconds while `goesOn(response)` holds. Return [response, error].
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
