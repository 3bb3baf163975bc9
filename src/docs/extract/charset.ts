import { isUtf8 } from 'node:buffer';
import type { RawPage } from './page.js';

// Some Node releases decode windows-1252 as Latin-1, which has control characters at these bytes.
const WINDOWS_1252_FROM_0X80 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

export function charsetOfBom(body: Buffer): string | undefined {
  const start = body.toString('hex', 0, 3);
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  return start === 'efbbbf' ? 'utf-8' : undefined;
}

function knownCharset(label: string | undefined): string | undefined {
  try {
    return label && new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

function charsetOfMarkup(body: Buffer): string | undefined {
  const declaration = /<(?:meta\b[^<>]*?charset|\?xml\b[^<>]*?encoding)\s*=\s*["']?([\w:-]+)/i;
  const charset = knownCharset(declaration.exec(body.toString('latin1', 0, 4096))?.[1]);
  // A declaration that could be read as ASCII is not in UTF-16.
  return charset?.startsWith('utf-16') ? undefined : charset;
}

/** The page's text, with LF line ends. */
export function decodePage({ body, contentType }: RawPage, kind: 'html' | 'text'): string {
  const charset =
    charsetOfBom(body) ??
    knownCharset(/charset\s*=\s*["']?([\w:-]+)/i.exec(contentType)?.[1]) ??
    (kind === 'html' ? charsetOfMarkup(body) : undefined) ??
    (isUtf8(body) ? 'utf-8' : 'windows-1252');
  const text =
    charset === 'windows-1252'
      ? body
          .toString('latin1')
          .replace(/[\x80-\x9f]/g, (byte) =>
            WINDOWS_1252_FROM_0X80.charAt(byte.charCodeAt(0) - 0x80),
          )
      : new TextDecoder(charset).decode(body);
  return text.replace(/\r\n?/g, '\n');
}
