import { parse, stripComments } from 'jsonc-parser';
import { IntegrateError, messageOf } from '../system/errors.js';
import { isJsonObject, lineOf, parseJson, type JsonObject } from '../system/json.js';
import { quoted } from './fields.js';

export const FORMAT_VERSION: number = 1;
export const FIX_OR_RESET: string =
  'Fix that line, or go back to the defaults (a backup is kept): fam-integrate config reset';

export function isBlank(text: string): boolean {
  return stripComments(text).trim() === '';
}

/** Reads leniently: a newer format may well look broken to this release. */
export function refuseNewerFormat(text: string, file: string): void {
  const content: unknown = parse(text);
  const version = isJsonObject(content) ? content.formatVersion : undefined;
  if (!(Number(version) > FORMAT_VERSION)) return;
  throw new IntegrateError(
    'newer-settings',
    `${file} has formatVersion ${quoted(version)}, but this release reads only ${FORMAT_VERSION}.`,
    'Update @fam/integrate, or point FAM_INTEGRATE_HOME at another folder. The file was left alone.',
  );
}

function parseContent(text: string, file: string): unknown {
  try {
    return isBlank(text) ? {} : parseJson(text, file);
  } catch (error) {
    throw new IntegrateError('invalid-json', messageOf(error), FIX_OR_RESET);
  }
}

/** The file's content, with its values still unchecked. */
export function parseSettings(text: string, file: string): JsonObject {
  refuseNewerFormat(text, file);
  const content = parseContent(text, file);
  if (isJsonObject(content)) return content;
  throw new IntegrateError(
    'invalid-setting',
    `${file}, line ${lineOf(text, [])}: the content is ${quoted(content)}, but must be an object, such as { "maxPages": 500 }.`,
    FIX_OR_RESET,
  );
}
