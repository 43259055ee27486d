// This page edits the department's own words, and tries a sentence with them before they are saved.
import { request } from "../../../common/server.js";
import { html, useState, words } from "../../../common/ui.js";
import { submitting, useWork } from "../../parts/controls.js";
import { useFetched } from "../../parts/fetching.js";
import { Field } from "../../parts/field.js";
import { Table } from "../../parts/table.js";
import { Comparison } from "./comparison.js";
import { useDraft } from "./draft.js";
import { Suggestions } from "./suggestions.js";

const MEANINGS = [
  ["call_signs", "dispatch", "The comcenter's name"],
  ["call_signs", "command", "Command's name"],
  ["call_signs", "same_as_sector", "Another word for Sector"],
  ["replies", "par", "We have PAR"],
  ["replies", "standby", "Stand by"],
  ["alarms", "short", "We are missing someone"],
  ["alarms", "no_par", "No PAR"],
  ["alarms", "mayday", "Mayday"],
  ["codes", "responding", "Responding"],
  ["codes", "on_scene", "On scene"],
  ["codes", "going_in", "Going in"],
  ["codes", "out", "Out of the building"],
  ["codes", "rehab", "In rehab"],
  ["codes", "staging", "Staging"],
  ["codes", "released", "Released, or returning"],
];

const NUMBER_FIRST =
  "A code that begins with a number is missed straight after a call sign's, and is often misheard.";

function Try({ draft }) {
  const [meanings, setMeanings] = useState(null);
  const [attempt, problem] = useWork();
  const read = async (sentence) => {
    setMeanings(null);
    setMeanings(
      (await request("/console/settings/words/try", { words: draft, sentence })).meanings,
    );
  };
  return html`<section class="card" aria-label="Try a sentence">
    <form
      class="row"
      data-trial
      onSubmit=${submitting(({ sentence }) => attempt(() => read(sentence)))}
    >
      <label class="grow">
        Try a sentence, as a crew would say it
        <input name="sentence" required maxlength="1000" autocomplete="off" />
      </label>
      <button>Try</button>
    </form>
    ${problem}
    <div role="status">
      ${meanings?.length === 0 && html`<p>Nothing to act on.</p>`}
      ${meanings?.map(
        ({ text, sure, doubt }) =>
          html`<p>
            <span class="grade ${sure ? "good" : "warn"}">${sure ? "Sure" : "Unsure"}</span>
            <b> ${text}</b>${doubt && `, because ${doubt}`}
          </p>`,
      )}
    </div>
  </section>`;
}

export function Words({ unsaved, isSetUp }) {
  const { fetched, draft, isChanged, bar, setDraft } = useDraft(
    "/console/settings/words",
    unsaved,
    (answer) => answer.words,
    (all) => ({ words: all }),
  );
  const units = useFetched("/console/roster")?.units ?? [];
  if (!draft) {
    return bar;
  }
  const meanings = [
    ...MEANINGS,
    ...fetched.benchmarks.map((name) => ["benchmarks", name, words(name)]),
    ...units.map(({ name }) => ["nicknames", name, `A nickname of ${name}`]),
  ];
  const options = meanings.map(([, , label], index) => [index, label]);
  const put = (section, key, phrases) =>
    setDraft({ ...draft, [section]: { ...draft[section], [key]: phrases } });
  const add = ({ phrase, meaning }, clear) => {
    const [section, key] = meanings[meaning];
    const added = phrase.split(/[,;]/).map((each) => each.trim());
    put(section, key, [...new Set([...(draft[section]?.[key] ?? []), ...added.filter(Boolean)])]);
    clear();
  };
  const rows = Object.entries(draft).flatMap(([section, entries]) =>
    Object.entries(entries).flatMap(([key, phrases]) =>
      phrases.map((phrase, index) => [
        html`${phrase}${section !== "codes" &&
        /^(\d|ten\b)/i.test(phrase) &&
        html`<small>${NUMBER_FIRST}</small>`}`,
        meanings.find((each) => each[0] === section && each[1] === key)?.[2] ??
          (section === "nicknames"
            ? `${key}, which is not on the riding list`
            : `${section}: ${key}`),
        html`<button
          aria-label="Remove ${phrase}"
          onClick=${() => put(section, key, phrases.toSpliced(index, 1))}
        >
          Remove
        </button>`,
      ]),
    ),
  );
  return html`<p>
      The usual words are known already. Add only what is your own, such as the comcenter's name, a
      nickname or a code. Choose words that mean nothing else on your radio.
    </p>
    <${Suggestions}
      draft=${draft}
      version=${fetched.seen}
      add=${({ section, key, phrase }) =>
        put(section, key, [...(draft[section]?.[key] ?? []), phrase])}
    />
    <form class="row" onSubmit=${submitting(add)}>
      <label class="grow">Crews say <input name="phrase" required autocomplete="off" /></label>
      <${Field} field=${{ name: "meaning", label: "It means", options }} />
      <button>Add</button>
    </form>
    ${rows.length > 0 && html`<${Table} headings=${["Words", "Meaning", "Remove"]} rows=${rows} />`}
    <${Try} draft=${draft} />
    ${isChanged && !isSetUp && html`<${Comparison} proposal=${{ words: draft }} />`} ${bar}`;
}
