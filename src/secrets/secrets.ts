import { readdirSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { readText } from '../system/text-file.js';
import { variablesIn } from './env-file.js';

const MASK = '[hidden]';
const MIN_LENGTH = 4;
const CREDENTIAL =
  /secret|passw|passphrase|token|credential|(?:api|access|private|licen[cs]e|auth)[\s_-]?key|(?:^|[\s_-])(?:key|pass)\b/i;
const FOR_SERVER = /secret|passw|passphrase|private[\s_-]?key|service[\s_-]?(?:role|account)/i;
const FOR_BROWSER = /public|publishable|anon|^NG_APP_|^VITE_/i;
const PLACEHOLDER = /^(?:your|<|\$\{)|change[_-]?me|placeholder|xxxx|[_-]here$/i;
const ENV_FILES = /^\.env(?:\.(?!example$|sample$|template$)[\w.-]+)?$/;
const PRIVATE_KEY = /-----BEGIN [A-Z ]*PRIVATE KEY-----(?:\s|\\[rn])*[A-Za-z0-9+/]{40,}/g;

/** Whether an option, a variable or a question is about something to keep out of logs. */
export function namesCredential(text: string): boolean {
  return CREDENTIAL.test(text);
}

/** Unlike an API key, which may be meant for browsers, these never belong in a bundle. */
export function namesServerSecret(text: string): boolean {
  return FOR_SERVER.test(text);
}

/** A short word would be found in any bundle. */
function isDistinctive(value: string): boolean {
  const isLongEnough = value.length >= (/^\d+$|^\D+$/.test(value) ? 16 : 8);
  return isLongEnough && !PLACEHOLDER.test(value) && !isAbsolute(value);
}

function isSecretVariable(name: string, value: string): boolean {
  if (/^\w+:\/\/[^/\s:]*:[^/\s@]+@/.test(value)) return true;
  const describesOne = /_(?:URL|URI|ENDPOINT|PATH|FILE|NAME|ID|HEADER|\d+)$/i.test(name);
  return namesCredential(name) && !FOR_BROWSER.test(name) && !describesOne;
}

/** The secret values of a run, to mask in logs and to keep out of commits and bundles. */
export class Secrets {
  /** Kept out of logs and records. */
  private readonly hidden = new Set<string>();
  /** Also kept out of commits and bundles. Maps each value to its name. */
  private readonly guarded = new Map<string, string>();
  private readonly published = new Map<string, string>();

  private hide(value: string): void {
    if (value.length < MIN_LENGTH) return;
    for (const form of [value, JSON.stringify(value).slice(1, -1)]) this.hidden.add(form);
  }

  /** Masks a value that is only named like a credential, unless it is a plain word. */
  suspect(value: string): void {
    if (isDistinctive(value)) this.hide(value);
  }

  guard(name: string, value: string): void {
    this.hide(value);
    if (isDistinctive(value)) this.guarded.set(value, name);
  }

  /** Allows a library's client setting in the bundle, even if .env has it under that library's name. */
  publish(library: string, value: string): void {
    this.published.set(value, library);
  }

  private isPublic(value: string, name: string): boolean {
    const library = this.published.get(value);
    return (
      library !== undefined && name.toLowerCase().includes(library) && !namesServerSecret(name)
    );
  }

  /** Collects the secrets in the workspace's .env files and in this process's environment. */
  learnFrom(root: string): void {
    const files = readdirSync(root).filter((name) => ENV_FILES.test(name));
    const sets = [process.env, ...files.map((file) => variablesIn(readText(join(root, file))))];
    for (const [name, value = ''] of sets.flatMap((variables) => Object.entries(variables))) {
      if (isSecretVariable(name, value) && isDistinctive(value)) this.guard(name, value);
    }
  }

  readonly mask = (text: string): string =>
    [...this.hidden]
      .sort((a, b) => b.length - a.length)
      .reduce((masked, value) => masked.replaceAll(value, MASK), text.replace(PRIVATE_KEY, MASK));

  /** The names of the guarded values in a text. */
  foundIn(text: string): string[] {
    const names = [...this.guarded]
      .filter(([value, name]) => !this.isPublic(value, name) && text.includes(value))
      .map(([, name]) => `the value of ${name}`);
    return text.search(PRIVATE_KEY) < 0 ? names : [...names, 'a private key'];
  }
}
