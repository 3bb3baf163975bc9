import { findStylesheet } from '../recipes/stylesheets.js';
import { isJsonObject, type JsonObject } from '../system/json.js';
import { fileText, type Workspace } from '../workspace/workspace.js';

// The hosts whose stylesheets Angular downloads during a production build.
const INLINED = /fonts\.googleapis\.com|use\.typekit\.net/;

/** The build options that leave the app's own web fonts as links. Undefined where it has none to fetch. */
export function withoutFontInlining(workspace: Workspace): JsonObject | undefined {
  const { index, options } = workspace.project;
  const { optimization = true } = options;
  const hasFonts =
    INLINED.test(fileText(workspace, index.file) ?? '') ||
    findStylesheet(workspace, ({ params }) => INLINED.test(params)) !== undefined;
  const settings = isJsonObject(optimization) ? optimization : {};
  return hasFonts && optimization && settings.fonts !== false
    ? { optimization: { ...settings, fonts: false } }
    : undefined;
}
