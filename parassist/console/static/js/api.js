// This script renders the server's OpenAPI description as the /docs page.
import { applyTheme, html, render } from "./common/ui.js";

const spec = await (await fetch("/openapi.json")).json();

const resolved = (schema) =>
  schema.$ref ? spec.components.schemas[schema.$ref.split("/").at(-1)] : schema;

function typeOf({ anyOf, enum: choices, const: only, type, items }) {
  const literals = choices ?? (only && [only]);
  const options = anyOf?.map(typeOf) ?? literals?.map((value) => JSON.stringify(value));
  return options?.join(" or ") ?? (items ? `list of ${typeOf(items)}` : type);
}

function Body({ type, schema }) {
  const { properties = {}, required = [] } = resolved(schema);
  return html`<p>Body: <code>${type}</code></p>
    <ul>
      ${Object.entries(properties).map(
        ([name, field]) =>
          html`<li>
            <code>${name}</code> (${typeOf(field)}${required.includes(name) ? ", required" : ""})
            ${field.description}
          </li>`,
      )}
    </ul>`;
}

function Route({ method, path, route }) {
  const query = route.parameters?.filter((parameter) => parameter.in === "query") ?? [];
  return html`<section>
    <h2><code>${method.toUpperCase()} ${path}${query.map(({ name }) => `?${name}=`)}</code></h2>
    <p>${route.description}</p>
    ${Object.entries(route.requestBody?.content ?? {}).map(
      ([type, { schema }]) => html`<${Body} type=${type} schema=${schema} />`,
    )}
  </section>`;
}

const routes = Object.entries(spec.paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, route]) => ({ method, path, route })),
);

applyTheme();
render(
  html`<main>
    <h1>${spec.info.title} API, ${spec.info.version}</h1>
    <p>${spec.info.description} The same as <a href="/openapi.json">OpenAPI JSON</a>.</p>
    ${routes.map((each) => html`<${Route} ...${each} />`)}
  </main>`,
  document.getElementById("page"),
);
