// Finding a program, and starting a batch file, which on Windows only cmd.exe can do.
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

/** The file that a command stands for. */
export function locate(command: string, cwd: string, path: string): string | undefined {
  const folders = basename(command) === command ? path.split(delimiter) : [''];
  const endings = process.platform === 'win32' ? ['.exe', '.com', '.cmd', '.bat', ''] : [''];
  return folders
    .flatMap((folder) => endings.map((end) => resolve(cwd, folder, command + end)))
    .find(isExecutable);
}

/**
 * In quotes, cmd.exe gives no meaning to & | < > ^ ( ), also where a batch file passes the word on.
 * A quote is doubled, so that it does not end them. Nothing escapes %, so each is followed by an
 * expansion that comes to nothing, which keeps %NAME% from being read as a variable.
 */
function batchWord(word: string): string {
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

/** What a pseudo-terminal is to start. It passes a string on as the command line, unchanged. */
export function terminalCommand(file: string, args: string[]): [string, string[] | string] {
  if (process.platform !== 'win32' || !/\.(?:cmd|bat)$/i.test(file)) return [file, args];
  const line = [file, ...args].map(batchWord).join(' ');
  return [process.env.ComSpec ?? 'cmd.exe', `/d /e:on /v:off /s /c "${line}"`];
}
