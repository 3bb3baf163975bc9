import { outcomeOf } from '../commands/docs/options.js';
import { listBackups, resetSettings, restoreSettings, setSetting } from '../settings/change.js';
import { describeSettings, settingsFile } from '../settings/settings.js';
import { printResult, type OutputFlags } from './output.js';

function change(name: string, [first, second]: string[]): string | undefined {
  if (name === 'reset') return resetSettings(first);
  if (name === 'restore') return restoreSettings(first);
  if (name !== 'set') return undefined;
  const [, key = '', value = ''] = /^([^=]*)=?(.*)$/s.exec(first ?? '') ?? [];
  return setSetting(key, second ?? value);
}

export async function runConfig(
  name: string,
  words: string[],
  flags: OutputFlags,
): Promise<number> {
  let rows: string[] = [];
  const body = {
    file: settingsFile(),
    settings: {},
    backup: undefined as string | undefined,
    backups: [] as string[],
  };
  const result = await outcomeOf(body, () => {
    body.backup = change(name, words);
    body.backups = listBackups();
    const described = describeSettings();
    body.settings = Object.fromEntries(described.map(({ key, value }) => [key, value]));
    rows = described.flatMap(({ key, value, isDefault, about }) => [
      `${key} = ${value}${isDefault ? ' (default)' : ''}`,
      `  ${about}`,
    ]);
  });
  const backup = body.backup ? [`Backup: ${body.backup}`] : [];
  return printResult(result, [...rows, '', `File: ${body.file}`, ...backup], flags);
}
