import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText, editTextFile, encodeText } from '../../src/system/text-file.js';
import { folder, SEEDED } from '../support/files.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const FORMS = {
  'a BOM': (text) => Buffer.from(`\ufeff${text}`),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'UTF-16 from PowerShell': (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'big-endian UTF-16': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 without a mark': utf16,
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
};

test.each(Object.entries(FORMS))(
  'reads a file with %s as a clean one, and saves it the same way',
  (_, save) => {
    const path = join(folder({ file: save('café\nau lait\n') }), 'file');
    editTextFile(path, (text) => {
      expect(text).toBe('café\nau lait\n');
      return `${text}noir\n`;
    });
    expect(readFileSync(path)).toEqual(save('café\nau lait\nnoir\n'));
  },
);

test('gives back any bytes exactly as it read them', () => {
  const byte = fc.oneof(fc.constantFrom(0, 10, 13, 0xff, 0xfe, 0xef, 0xbb, 0xbf), fc.nat(255));
  fc.assert(
    fc.property(fc.array(byte), (bytes) => {
      const file = decodeText(Buffer.from(bytes));
      expect([...encodeText(file.text, file)]).toEqual(bytes);
    }),
    { ...SEEDED, numRuns: 2000 },
  );
});
