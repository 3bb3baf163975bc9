import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import {
  listBackups,
  resetSettings,
  restoreSettings,
  setSetting,
} from '../../src/settings/change.js';
import { withoutSetting, withSetting } from '../../src/settings/edit.js';
import {
  checkSetting,
  describeSettings,
  readSettings,
  settingsFile,
} from '../../src/settings/settings.js';
import { parseJson } from '../../src/system/json.js';
import { folder, read, SEEDED } from '../support/files.js';

function home(content?) {
  const root = folder(content === undefined ? {} : { 'settings.json': content });
  vi.stubEnv('FAM_INTEGRATE_HOME', root);
  return root;
}

afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

describe('reading settings', () => {
  it.each([undefined, '', '// none yet', '{"maxPages": null}'])('gives defaults for %j', (text) => {
    const cacheDirectory = join(home(text), 'cache');
    const limits = { maxPages: 500, delay: 200, requestTimeout: 30, retries: 3 };
    expect(readSettings()).toEqual({
      cacheDirectory,
      ...limits,
      language: 'en',
      userAgent: expect.stringMatching(/^fam-integrate\/\d/),
    });
  });

  it("lives in the system's folders without FAM_INTEGRATE_HOME", () => {
    vi.stubEnv('FAM_INTEGRATE_HOME', '');
    expect(settingsFile()).toMatch(/fam-integrate[/\\](Config\\)?settings\.json$/);
  });

  it('takes numeric strings and other spellings, and says what is not the default', () => {
    const root = home({ 'max-pages': ' 20 ', delay: 0, cacheDirectory: 'team' });
    const changed = describeSettings().filter(({ isDefault }) => !isDefault);
    expect(changed.map(({ value }) => value)).toEqual([join(root, 'team'), 20, 0]);
  });

  it('takes ~ for the home folder', () => {
    home({ cacheDirectory: '~/docs' });
    expect(readSettings().cacheDirectory).toBe(join(homedir(), 'docs'));
  });

  it.each([
    ['{\n"maxPages": "many"}', /settings\.json, line 2: maxPages is "many", .* such as 500/],
    ['{"cacheDirectory": 5}', /cacheDirectory is 5/],
    ['{\n\n"delay" 1}', /settings\.json, line 3/],
    ['[]', /must be an object/],
  ])('names the problem in %j, which a reset fixes', (text, message) => {
    home(text);
    expect(readSettings).toThrow(message);
    const hint = expect.stringContaining('fam-integrate config reset');
    expect(readSettings).toThrow(expect.objectContaining({ hint }));
    expect(fs.readFileSync(resetSettings(), 'utf8')).toBe(text);
    expect(readSettings().maxPages).toBe(500);
  });

  it.each(['', '0', '-1', '1.000', '0x10', '5 pages'])('refuses --max-pages %j', (text) => {
    expect(() => checkSetting('maxPages', text, '--max-pages')).toThrow(`--max-pages is "${text}"`);
  });
});

describe('changing settings', () => {
  it('keeps comments, unknown keys, order and encoding, beside a bad value', () => {
    const saved = (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    home(saved('{\n\t"mine": 1, // why\n\t"delay": 5,\n\t"retries": "x" // later\n}\n'));
    setSetting('MAX_PAGES', '9');
    resetSettings('delay');
    expect(fs.readFileSync(settingsFile())).toEqual(
      saved('{\n\t"mine": 1, // why\n\t"retries": "x", // later\n\t"maxPages": 9\n}\n'),
    );
  });

  it('stores a folder absolute, even one that the code page cannot spell', () => {
    const root = home(Buffer.from('// café\n{}', 'latin1'));
    setSetting('cache-directory', '文档', join(root, 'app'));
    expect(readSettings().cacheDirectory).toBe(join(root, 'app', '文档'));
  });

  it('refuses bad input before it writes anything', () => {
    const root = home('{}');
    expect(() => setSetting('pages', '1')).toThrow(/"pages".*cacheDirectory, maxPages/);
    expect(() => setSetting('delay', 'soon')).toThrow(/delay is "soon".*such as 200/);
    expect(() => setSetting('cacheDirectory', 'settings.json', root)).toThrow('must be a folder');
    expect(() => restoreSettings()).toThrow('no backup');
    expect(fs.readdirSync(root)).toEqual(['settings.json']);
  });

  it('never reads or overwrites a newer format', () => {
    const root = home();
    setSetting('delay', '1');
    fs.writeFileSync(settingsFile(), '{"formatVersion": 2}');
    for (const act of [
      readSettings,
      resetSettings,
      restoreSettings,
      () => setSetting('delay', '2'),
    ]) {
      expect(act).toThrow('formatVersion 2');
    }
    expect(read(root, 'settings.json')).toBe('{"formatVersion": 2}');
  });

  it('undoes the very first change, and then the undoing', () => {
    home();
    setSetting('retries', '0');
    restoreSettings();
    expect(readSettings().retries).toBe(3);
    restoreSettings();
    expect(readSettings().retries).toBe(0);
  });

  it('keeps the last 20 backups of one millisecond, and restores only those', () => {
    home();
    vi.useFakeTimers();
    const made = Array.from({ length: 23 }, (_, delay) => setSetting('delay', String(delay)));
    expect(listBackups()).toEqual(made.slice(3).reverse());
    expect(() => restoreSettings('../settings.json')).toThrow('no backup');
    restoreSettings(basename(made[3]));
    expect(readSettings().delay).toBe(2);
  });

  it.skipIf(process.platform === 'win32')('writes through a link, even a dangling one', () => {
    const [root, dotfiles] = [home(), folder()];
    fs.symlinkSync(join(dotfiles, 'fam.json'), join(root, 'settings.json'));
    setSetting('delay', '1');
    setSetting('retries', '1');
    expect(JSON.parse(read(dotfiles, 'fam.json'))).toMatchObject({ delay: 1, retries: 1 });
    expect(fs.readdirSync(dotfiles)).toEqual(['fam.json']);
  });

  it('changes one key and loses no comment, however the file is laid out', () => {
    const gap = fc.constantFrom('', ' ', '\n  ', ' /* note, */ ', ' // note,\n');
    const entry = fc.tuple(gap, fc.constantFrom('delay', 'retries', 'mine'), gap);
    const layouts = fc.property(
      fc.array(entry, { maxLength: 4 }),
      fc.boolean(),
      gap,
      (entries, comma, end) => {
        const body = entries
          .map(([before, key, after]) => `${before}"${key}": 1${after}`)
          .join(',');
        const text = `{${body}${comma && body ? ',' : ''}${end}}`;
        const edits = [
          [withSetting(text, 'delay', '7'), 7],
          [withoutSetting(text, 'delay'), undefined],
        ];
        for (const [edited, delay] of edits) {
          expect(parseJson(edited, 'edited')).toEqual({ ...parseJson(text, 'given'), delay });
          expect(edited.match(/note,/g)).toEqual(text.match(/note,/g));
        }
      },
    );
    fc.assert(layouts, SEEDED);
  });
});
