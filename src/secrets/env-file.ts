import { parse } from 'dotenv';
import { IntegrateError } from '../system/errors.js';

export const ENV_FILE = '.env';
export const ENV_EXAMPLE = '.env.example';

export function variablesIn(text: string = ''): Record<string, string> {
  return parse(text);
}

export function appendLine(text: string, line: string): string {
  return `${text}${text === '' || text.endsWith('\n') ? '' : '\n'}${line}\n`;
}

function assignment(name: string, value: string): string {
  const line = ['', "'", '"', '`']
    .filter((quote) => quote !== '' || /^[\w./:+=@-]*$/.test(value))
    .map((quote) => `${name}=${quote}${value}${quote}`)
    .find((candidate) => !/[\r\n]/.test(value) && parse(candidate)[name] === value);
  if (line !== undefined) return line;
  throw new IntegrateError(
    'invalid-option',
    `The value for ${name} cannot be written on one line of ${ENV_FILE}.`,
    `Leave it out, and put it into ${ENV_FILE} by hand.`,
  );
}

/** Sets a variable. An existing value is never overwritten, because it may be the user's only copy. */
export function setVariable(text: string, name: string, value: string = ''): string {
  const present = parse(text)[name];
  if (present === undefined) return appendLine(text, assignment(name, value));
  if (value === '' || present === value) return text;
  if (present === '') {
    const empty = new RegExp(
      `^([ \\t]*(?:export[ \\t]+)?)${name}[ \\t]*=[ \\t]*?(?:''|""|)(?=[ \\t]*(?:#.*)?$)`,
      'gm',
    );
    const edited = text.replace(empty, (_, start: string) => start + assignment(name, value));
    return parse(edited)[name] === value ? edited : appendLine(text, assignment(name, value));
  }
  throw new IntegrateError(
    'conflict',
    `${ENV_FILE} has another value for ${name} already.`,
    'Leave that --set out, or empty the variable first.',
  );
}
