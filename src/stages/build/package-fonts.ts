import { applySteps } from '../../apply/steps.js';
import { parseSteps } from '../../recipes/schema.js';
import {
  fontStylesheets,
  fontUrlsIn,
  packagedFontsFor,
  removalOf,
} from '../../recipes/web-fonts.js';
import { listed } from '../../system/text.js';
import { fileText } from '../../workspace/workspace.js';
import type { Attempt } from '../attempt.js';

/** Swaps the web fonts that a schematic has linked for packages. Returns whether there were any. */
export async function packageFonts(attempt: Attempt): Promise<boolean> {
  const { transaction, workspace, result } = attempt;
  const links = transaction.touched().flatMap((file) => {
    // A link that the app already had is the user's, so it stays.
    const earlier = fontUrlsIn(file, transaction.textBefore(file) ?? '');
    return fontUrlsIn(file, fileText(workspace, file) ?? '')
      .filter((url) => !earlier.some((other) => other.startsWith(url)))
      .map((url) => ({ file, url }));
  });
  const fonts = links.flatMap(({ url }) => packagedFontsFor(url));
  const packages = [...new Set(fonts.map((font) => font.package))];
  if (packages.length === 0) return false;

  const removals = links.map(({ file, url }) => removalOf(file, url));
  await applySteps(
    parseSteps([{ kind: 'install', packages, keepsInstalled: true }, ...removals]),
    attempt,
  );
  await applySteps(parseSteps(fonts.flatMap((font) => fontStylesheets(font, workspace))), attempt);
  (result.repairs ??= []).push(
    `Its schematic linked Google Fonts, which a build has to download, so they come from ${listed(packages)}.`,
  );
  return true;
}
