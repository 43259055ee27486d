import js from "@eslint/js";
import imports from "eslint-plugin-import";
import globals from "globals";

// Each page is a file at the top. Below those, a folder imports only from the ones after it.
const LAYERS = ["command", "console/pages", "console/views", "console/dialogs", "console/parts", "common"].map(
  (folder) => `parassist/console/static/js/${folder}`,
);
const zones = LAYERS.flatMap((from, index) =>
  LAYERS.slice(index + 1).map((target) => ({ target, from })),
);

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.audioWorklet } },
    plugins: { import: imports },
    rules: {
      curly: "error",
      eqeqeq: "error",
      "prefer-const": "error",
      "import/named": "error",
      "import/no-cycle": "error",
      "import/no-restricted-paths": ["error", { zones }],
      "import/no-unresolved": "error",
    },
  },
];
