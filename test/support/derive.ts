import { derive } from '../../src/derive/derive.js';
import { pagesInPackage } from '../../src/docs/gather.js';
import { describeStep } from '../../src/plan/describe-steps.js';
import { parseSteps } from '../../src/recipes/schema.js';
import { readPackage } from '../../src/registry/contents.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { bareWorkspace, folder } from './files.js';

export const fenced = (text) => `\n\`\`\`\n${text}\n\`\`\`\n`;

/**
 * Derives the setup of a package with these files. `others` holds the files of the other packages
 * in the registry, by name. The package's required peers are planned.
 */
export async function deriveFrom(files, { others = {}, app = {} } = {}) {
  const open = (name, own) =>
    readPackage(
      folder({ ...own, 'package.json': { name, version: '1.0.0', ...own['package.json'] } }),
    );
  const contents = await open('acme', files);
  const { peerDependencies = {}, peerDependenciesMeta = {} } = contents.manifest;
  const asked = [];
  const derivation = await derive(
    contents,
    { sitePages: [], ...pagesInPackage(contents) },
    {
      workspace: await readWorkspace(bareWorkspace(app)),
      planned: ['acme', ...Object.keys(peerDependencies)]
        .filter((name) => !peerDependenciesMeta[name])
        .map((name) => ({ name, version: '1.0.0' })),
      spellings: new Map([['styler', 'styler-css']]),
      libraryOf: (name) => (name === 'styler-css' ? 'styler' : undefined),
      choose: async (name, range) => {
        asked.push(`${name}@${range}`);
        return name in others ? [{ name, version: '1.0.0' }] : [];
      },
      open: async (name) => others[name] && open(name, others[name]),
    },
  );
  return {
    ...derivation,
    asked,
    lines: parseSteps([...derivation.installs, ...derivation.steps]).map(describeStep),
    open: derivation.actions.map(({ what }) => what).join('\n'),
  };
}
