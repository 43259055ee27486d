// This form begins a trial, and uploads its recordings. The upload goes on if the page is left for
// another of the console's, as when an alarm takes the screen.
import { request } from "../../../common/server.js";
import { change, go, state } from "../../../common/store.js";
import { html, useState } from "../../../common/ui.js";
import { Input, Problem } from "../../parts/controls.js";
import { Progress } from "../figures.js";

const RIDERS = [
  ["signs", "Only our call signs"],
  ["file", "That day's list, from a file"],
  ["today", "Today's riding list"],
  ["none", "No list at all"],
];
const MOST_LEFT_OUT = 50;
const TRIES = 3;

const upload = { id: null, text: null, share: 0, problem: null };

export const isBeingUploaded = (id) => upload.id === id;

const pathOf = (file) => file.webkitRelativePath || file.name;

const megabytes = (bytes) => `${Math.ceil(bytes / 1e6).toLocaleString("en-US")} MB`;

// Send one file. Resolve to null if it was kept, and otherwise to { why, mayRetry }. Unlike `fetch`,
// XMLHttpRequest reports its progress.
function send(id, file, onProgress) {
  const query = new URLSearchParams({ name: pathOf(file), written: file.lastModified / 1000 });
  return new Promise((resolve) => {
    const sender = Object.assign(new XMLHttpRequest(), { responseType: "json" });
    sender.open("POST", `/console/trials/${id}/files?${query}`);
    sender.upload.onprogress = ({ loaded }) => onProgress(loaded);
    sender.onloadend = () => {
      const why = sender.response?.detail ?? "It could not be read, or the server did not answer.";
      resolve(
        sender.status === 200 ? null : { why, mayRetry: [0, 429, 503].includes(sender.status) },
      );
    };
    sender.send(file);
  });
}

// Send each file that is not too large, and return why any was left out.
async function sendAll(id, files, most) {
  const total = files.reduce((sum, file) => sum + file.size, 1);
  const leftOut = [];
  let sent = 0;
  for (const file of files) {
    const before = sent;
    const show = (bytes) =>
      Object.assign(upload, { text: `Uploading ${file.name}`, share: (before + bytes) / total });
    const tooLarge = `It has ${megabytes(file.size)}, and the limit is ${megabytes(most)}. Split it.`;
    let failure = { why: tooLarge, mayRetry: file.size <= most };
    for (let tried = 0; failure?.mayRetry && tried < TRIES; tried++) {
      await (tried && new Promise((resolve) => setTimeout(resolve, 1000)));
      failure = await send(id, file, show);
    }
    if (failure) {
      leftOut.push(`${pathOf(file)} is left out. ${failure.why}`);
    }
    sent += file.size;
  }
  const more = leftOut.splice(MOST_LEFT_OUT).length;
  return more ? [...leftOut, `${more} more files are left out.`] : leftOut;
}

async function begin(files, list, options, most) {
  const tops = [...new Set(files.map((file) => pathOf(file).split("/")[0]))];
  const name = tops[0].slice(0, 150) + (tops.length > 1 ? `, and ${tops.length - 1} more` : "");
  const query = new URLSearchParams({ ...options, name, file: list?.name ?? "" });
  const { id } = await request(`/console/trials?${query}`, list ?? new Blob());
  upload.id = id;
  const leftOut = await sendAll(id, files, most);
  await request(`/console/trials/${id}/start`, { left_out: leftOut }).catch(async (error) => {
    await (error.status === 422 && request(`/console/trials/${id}/delete`, {}));
    throw error;
  });
  return id;
}

const stayHere = (event) => event.preventDefault();

export function Upload({ most }) {
  const [options, setOptions] = useState({
    riders: "signs",
    talkgroup: "",
    together: false,
    all_on_scene: false,
  });
  const field = (key) => ({
    value: options[key],
    set: (value) => setOptions({ ...options, [key]: value }),
  });
  const submit = async (event) => {
    event.preventDefault();
    const { files, folder, list } = event.target.elements;
    const chosen = [...files.files, ...folder.files].filter((file) => file.name[0] !== ".");
    Object.assign(upload, { text: "Uploading", share: 0, problem: null });
    addEventListener("beforeunload", stayHere);
    try {
      if (!chosen.length) {
        throw new Error("Choose recordings, or a folder of them.");
      }
      const id = await begin(chosen, list?.files[0], options, most);
      if (state.page === "trials") {
        go(`trials/${id}`);
      }
    } catch (error) {
      upload.problem = error.message;
    }
    removeEventListener("beforeunload", stayHere);
    Object.assign(upload, { id: null, text: null });
    change();
  };
  return html`<section class="card" aria-label="New trial">
    <form onSubmit=${submit}>
      <div class="fields">
        <label>
          Recordings <input type="file" name="files" multiple />
          <small>A logger's files, in any usual format.</small>
        </label>
        <label>
          Or a folder <input type="file" name="folder" webkitdirectory />
          <small>Such as a day of trunk-recorder or SDRTrunk calls.</small>
        </label>
        <${Input}
          label="Who was riding"
          hint="What a list does not give comes from the radio."
          options=${RIDERS}
          ...${field("riders")}
        />
        ${options.riders === "file" &&
        html`<label>That day's riding list <input type="file" name="list" required /></label>`}
      </div>
      <details>
        <summary>More choices</summary>
        <${Input}
          label="The files are channels that begin at the same moment"
          hint="Files with a date and time in their names are lined up without this."
          ...${field("together")}
        />
        ${["file", "today"].includes(options.riders) &&
        html`<${Input}
          label="Every unit on the list is on scene from the start"
          hint="Otherwise each is added when it is heard to arrive."
          ...${field("all_on_scene")}
        />`}
        <${Input}
          label="Only these talkgroups of a folder"
          maxlength="300"
          ...${field("talkgroup")}
        />
      </details>
      <p><button class="primary" disabled=${Boolean(upload.text)}>Start the trial</button></p>
    </form>
    ${upload.text && html`<${Progress} text=${upload.text} share=${upload.share} />`}
    <${Problem} text=${upload.problem} />
  </section>`;
}
