// This dialog opens an incident, with its name, its units and its channel.
import { request } from "../../common/server.js";
import { change, state } from "../../common/store.js";
import { html, passportColour } from "../../common/ui.js";
import { useAttempt } from "../parts/dialog.js";
import { useFetched } from "../parts/fetching.js";

function NewIncident() {
  const roster = useFetched("/console/roster");
  const [attempt, problem] = useAttempt();
  const taken = [...state.incidents.values()].map((incident) => incident.channel);
  const free = state.health.channels.filter((channel) => !taken.includes(channel));
  const submit = (event) => {
    event.preventDefault();
    const values = new FormData(event.target);
    const body = {
      name: values.get("name"),
      units: values.getAll("unit"),
      talkgroup: values.get("channel") || null,
    };
    attempt(async () => change({ opening: (await request("/api/incidents", body)).id }));
  };
  const chooseAll = ({ target }) =>
    target.form.querySelectorAll("[name=unit]").forEach((box) => (box.checked = true));
  return html`<form onSubmit=${submit}>
    <label
      >Name
      <input name="name" required maxlength="200" autocomplete="off" placeholder="12 Elm Street"
    /></label>
    <fieldset class="choices">
      <legend>Units on scene. With none ticked, the board fills from the radio.</legend>
      ${roster?.units.map(
        ({ name }) =>
          html`<label class="tick ${passportColour(name)}"
            ><input type="checkbox" name="unit" value=${name} /> ${name}</label
          >`,
      )}
      <button type="button" onClick=${chooseAll}>All units</button>
    </fieldset>
    <label
      >Radio channel or talkgroup
      <input
        name="channel"
        list="channels"
        autocomplete="off"
        placeholder=${free[0] ?? "none is free"}
    /></label>
    <datalist id="channels">${free.map((channel) => html`<option value=${channel} />`)}</datalist>
    ${problem}
    <button class="primary">Start incident</button>
  </form>`;
}

export const newIncident = () => ({
  title: "New incident",
  view: NewIncident,
  wide: true,
  general: true,
});
