import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { isUtf8 } from 'node:buffer';
import { removePath, retryWhileLocked } from './files.js';
import { isFile, pathToWrite, realPath } from './paths.js';
import { currentTrace } from './write-trace.js';

type Encoding = 'utf8' | 'utf16le' | 'utf16be' | 'latin1';

/** How a file was saved, so that an edit can save it the same way. */
export interface TextFormat {
  encoding: Encoding;
  bom: boolean;
  crlf: boolean;
}

export interface TextFile extends TextFormat {
  /** Without a byte-order mark, and with LF where the file has CRLF throughout. */
  text: string;
}

const BOM = '\ufeff';

function encodingOf(bytes: Buffer): Encoding {
  const [first, second] = bytes;
  if (bytes.length % 2 === 0) {
    if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf16le';
    if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf16be';
  }
  // Latin-1 maps every byte to itself, so a legacy code page comes through an edit unharmed.
  return isUtf8(bytes) ? 'utf8' : 'latin1';
}

export function decodeText(bytes: Buffer): TextFile {
  const encoding = encodingOf(bytes);
  const decoded =
    encoding === 'utf16be'
      ? Buffer.from(bytes).swap16().toString('utf16le')
      : bytes.toString(encoding);
  const bom = decoded.startsWith(BOM);
  const text = bom ? decoded.slice(1) : decoded;
  const crlf = text.includes('\r\n') && !/(?<!\r)\n/.test(text);
  return { text: crlf ? text.replaceAll('\r\n', '\n') : text, encoding, bom, crlf };
}

export function encodeText(text: string, { encoding, bom, crlf }: TextFormat): Buffer {
  const whole = (bom ? BOM : '') + (crlf ? text.replaceAll('\n', '\r\n') : text);
  if (encoding === 'utf16be') return Buffer.from(whole, 'utf16le').swap16();
  // Node would keep only the low byte of these, which can be any character at all.
  const storable = encoding === 'latin1' ? whole.replace(/[\u0100-\uffff]/g, '?') : whole;
  return Buffer.from(storable, encoding);
}

export function readTextFile(path: string): TextFile | undefined {
  return isFile(path) ? decodeText(readFileSync(path)) : undefined;
}

export function readText(path: string): string | undefined {
  return readTextFile(path)?.text;
}

/** Takes a file's text and returns the new text. `undefined` means that the file does not exist. */
export type Edit = (text: string | undefined) => string | undefined;

/** What the file would hold after the edit. Undefined if that changes nothing. */
export function editedBytes(
  path: string,
  edit: Edit,
  crlfIfNew: boolean = false,
): Buffer | undefined {
  const file = readTextFile(path);
  const edited = edit(file?.text);
  if (edited === undefined || edited === file?.text) return undefined;
  return encodeText(edited, file ?? { encoding: 'utf8', bom: false, crlf: crlfIfNew });
}

/** Within a step, this counts as the step's write. */
export function writeFile(path: string, content: Buffer | string): void {
  mkdirSync(dirname(path), { recursive: true });
  const afterWrite = currentTrace.getStore()?.beforeWrite(realPath(resolve(path)));
  let written: typeof content | undefined;
  try {
    retryWhileLocked(() => writeFileSync(path, content));
    written = content;
  } finally {
    afterWrite?.(written);
  }
}

/** Within a step, this counts as the step's write. */
export function deleteFile(path: string): void {
  const afterWrite = currentTrace
    .getStore()
    ?.beforeWrite(join(realPath(dirname(path)), basename(path)));
  try {
    removePath(path);
  } finally {
    afterWrite?.();
  }
}

export function editTextFile(path: string, edit: Edit, crlfIfNew: boolean = false): void {
  const bytes = editedBytes(path, edit, crlfIfNew);
  if (bytes) writeFile(path, bytes);
}

/** Edits a workspace file outside a transaction, after the same check of its real path. */
export function editWorkspaceFile(root: string, file: string, edit: Edit): void {
  editTextFile(join(root, pathToWrite(root, file)), edit);
}
