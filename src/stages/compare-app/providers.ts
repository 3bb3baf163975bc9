import { join } from 'node:path';
import type { Harm } from '../../compare/comparison.js';
import { readProviders, type LostProvider } from '../../compare/in-page/providers.js';
import type { PageReader } from '../../compare/page-reader.js';
import { removePath } from '../../system/files.js';
import { serveBuild } from '../../verify/serve.js';
import { reread } from '../../workspace/workspace.js';
import type { Change } from '../../run/change.js';

/** The production build is minified, so an unminified one is made to find the providers' names. */
async function withNames(
  { run, runner, workspace }: Change,
  reader: PageReader,
): Promise<LostProvider[]> {
  const outputPath = join(run.folder.path, 'target');
  const overrides = { outputPath, progress: false, watch: false, optimization: false, budgets: [] };
  let lost: LostProvider[] = [];
  try {
    if (!(await run.builder.build(await reread(workspace), overrides, runner)).ok) return lost;
    const site = await serveBuild(outputPath, workspace.project.index.output);
    await reader
      .read({
        app: { url: site.url, usesHash: false },
        route: '/',
        inspect: async ({ page }) => void ({ lost } = await page.evaluate(readProviders)),
      })
      .finally(site.close);
    return lost;
  } finally {
    removePath(outputPath);
  }
}

export async function providerHarms(
  change: Change,
  reader: PageReader,
  lost: readonly LostProvider[],
): Promise<Harm[]> {
  if (lost.length === 0) return [];
  const named = await withNames(change, reader);
  return lost.map(({ members }) => {
    const [match] = named.splice(
      Math.max(
        0,
        named.findIndex((other) => other.members === members),
      ),
      1,
    );
    return {
      where: `the root provider ${match ? `of ${match.token}` : `with ${members}`}`,
      what: `The app's own${match ? `, ${match.name},` : ''} is no longer used.`,
      cause: `A later provider for the same token${match ? `, which gives ${match.replacement}` : ''}`,
    };
  });
}
