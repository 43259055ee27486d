// What a dialog or a menu gets from the server when it is opened.
import { complain, request } from "../../common/server.js";
import { useEffect, useState } from "../../common/ui.js";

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

export function useFetched(path) {
  const [value, setValue] = useState(null);
  useEffect(() => {
    let isWanted = true;
    request(path).then((result) => isWanted && setValue(result), complain);
    return () => (isWanted = false);
  }, [path]);
  return value;
}
