// In a monorepo, npm reads `overrides` from the root's package.json alone.
import { join } from 'node:path';
import { deleteJson, isJsonObject, readJson, setJson, type JsonObject } from '../../system/json.js';
import { editTextFile } from '../../system/text-file.js';
import { declaredDependencies, PACKAGE_FILE } from '../packages.js';
import { installRoot, type InstallContext } from './dialects.js';

function overridesIn(folder: string): JsonObject {
  return readJson<{ overrides?: JsonObject }>(join(folder, PACKAGE_FILE))?.overrides ?? {};
}

function deleteOverrides(folder: string, names: readonly string[]): void {
  const keys = Object.keys(overridesIn(folder));
  const found = keys.filter((key) => names.includes(key));
  if (found.length === 0) return;
  const paths =
    found.length < keys.length ? found.map((key) => ['overrides', key]) : [['overrides']];
  editTextFile(join(folder, PACKAGE_FILE), (text = '{}') => paths.reduce(deleteJson, text));
}

/** Moves the app's overrides for these packages to the root. Returns whether there were any. */
export function moveOverridesToRoot(context: InstallContext, names: readonly string[]): boolean {
  const top = installRoot(context);
  const own = Object.entries(overridesIn(context.root)).filter(([name]) => names.includes(name));
  if (top === context.root || own.length === 0) return false;
  // `$name` means the range in the same file, which the root may not have.
  const [ofApp, ofRoot] = [declaredDependencies(context.root), declaredDependencies(top)];
  const resolved = (value: unknown): unknown => {
    if (isJsonObject(value))
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, resolved(item)]));
    const name = typeof value === 'string' && value.startsWith('$') ? value.slice(1) : '';
    return ofRoot.has(name) ? value : (ofApp.get(name) ?? value);
  };
  editTextFile(join(top, PACKAGE_FILE), (text = '{}') =>
    own.reduce(
      (edited, [name, value]) => setJson(edited, ['overrides', name], resolved(value)),
      text,
    ),
  );
  deleteOverrides(context.root, names);
  return true;
}

/** Takes out the root's overrides for the dependencies of removed packages. */
export function dropRootOverrides(context: InstallContext, gone: readonly string[]): void {
  const top = installRoot(context);
  const overrides = overridesIn(top);
  if (top !== context.root)
    deleteOverrides(
      top,
      gone.filter((name) => isJsonObject(overrides[name])),
    );
}
