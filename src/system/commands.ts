// Finds a program, and builds the cmd.exe command line that a batch file needs on Windows.
import { accessSync, constants } from 'node:fs';
import { basename, delimiter, resolve } from 'node:path';
import { IntegrateError } from './errors.js';
import { isFile } from './paths.js';

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return isFile(path);
  } catch {
    return false;
  }
}

/** The executable that a command name resolves to. */
export function locate(command: string, cwd: string, path: string): string | undefined {
  const folders = basename(command) === command ? path.split(delimiter) : [''];
  const extensions = process.platform === 'win32' ? ['.exe', '.com', '.cmd', '.bat', ''] : [''];
  return folders
    .flatMap((folder) => extensions.map((end) => resolve(cwd, folder, command + end)))
    .find(isExecutable);
}

/**
 * In quotes, cmd.exe gives no meaning to & | < > ^ ( ), also where a batch file passes the word on.
 * A quote is doubled, so that it does not end them. Nothing escapes %, so each is followed by an
 * empty expansion, which keeps %NAME% from being read as a variable.
 */
function quoteForCmd(word: string): string {
  if (/[\r\n\0]/.test(word)) {
    throw new IntegrateError(
      'command-failed',
      `A batch file cannot be given an argument with a line break: ${JSON.stringify(word)}`,
      'Put that text into a file, and pass its path.',
    );
  }
  let [quoted, backslashes] = ['', 0];
  for (const character of word) {
    if (character === '"') quoted += `${'\\'.repeat(backslashes)}""`;
    else quoted += character === '%' ? '%%cd:~,%' : character;
    backslashes = character === '\\' ? backslashes + 1 : 0;
  }
  return `"${quoted}${'\\'.repeat(backslashes)}"`;
}

/** The file and arguments for node-pty, which uses a string as the command line without quoting it. */
export function terminalCommand(file: string, args: string[]): [string, string[] | string] {
  if (process.platform !== 'win32' || !/\.(?:cmd|bat)$/i.test(file)) return [file, args];
  const line = [file, ...args].map(quoteForCmd).join(' ');
  return [process.env.ComSpec ?? 'cmd.exe', `/d /e:on /v:off /s /c "${line}"`];
}
