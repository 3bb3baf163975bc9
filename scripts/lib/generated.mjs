import { z } from 'zod';
import { addCommand, removeCommand } from '../../dist/src/cli/flags.js';
import { CATALOG } from '../../dist/src/recipes/catalog/index.js';
import { recipeFileSchema } from '../../dist/src/recipes/supplied.js';
import { ERROR_CODES } from '../../dist/src/system/error-codes.js';
import { manifestJsonSchema } from '../../dist/src/workspace/manifest-schema.js';
import { NEWEST_ANGULAR, OLDEST_ANGULAR } from '../../dist/src/workspace/workspace.js';
import { publicApi } from './public-api.mjs';

const json = (value) => `${JSON.stringify(value, null, 2)}\n`;

/** `ng generate` rejects a flag that its schema lacks, and has its own --dry-run and the like. */
function schematicSchema(command, $id) {
  const flags = command.options
    .filter((option) => option.long !== '--force')
    .filter((option) => !option.hidden || option.long === '--skip-confirmation')
    .map((option) => {
      const description = option.negate
        ? `as ${option.long}: ${option.description}`
        : option.description || 'the same as --yes';
      const type = description.endsWith('(repeatable)')
        ? { type: 'array', items: { type: 'string' } }
        : { type: option.required ? 'string' : 'boolean' };
      const alias = option.short ? { alias: option.short.slice(1) } : {};
      return [option.attributeName(), { ...type, ...alias, description }];
    });
  const libraries = {
    type: 'array',
    items: { type: 'string' },
    description: command.registeredArguments[0].description,
    $default: { $source: 'argv', index: 0 },
  };
  return {
    $schema: 'http://json-schema.org/draft-07/schema',
    $id,
    type: 'object',
    properties: { libraries, ...Object.fromEntries(flags) },
  };
}

function compatibilityMatrix() {
  const list = (items = []) => items.join(', ') || 'none';
  const entries = CATALOG.flatMap((entry) => [entry, entry.fallback ?? []].flat());
  const rows = entries.map((entry) => [
    entry.name,
    `\`${entry.package}\``,
    entry.followsAngular ? "Angular's major" : `\`${entry.versions ?? '*'}\``,
    entry.angular ?? `${OLDEST_ANGULAR} to ${NEWEST_ANGULAR}`,
    list(entry.requires),
    list(Object.keys(entry.conflicts ?? {})),
  ]);
  return `# Compatibility matrix

Generated from the catalog by \`npm run generate\`. Within these limits, the plan takes the newest
release whose peer ranges fit the workspace. A library's second row serves where its first has none.

| Library | Package | Releases | Angular | Needs first | Conflicts with |
| --- | --- | --- | --- | --- | --- |
${rows.map((row) => `| ${row.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`).join('\n')}
`;
}

function troubleshootingPage() {
  const sections = Object.entries(ERROR_CODES).map(([group, codes]) =>
    [
      `## ${group}`,
      '',
      '| Code | Meaning | What to do |',
      '| --- | --- | --- |',
      ...Object.entries(codes).map(([code, cells]) => `| \`${code}\` | ${cells.join(' | ')} |`),
    ].join('\n'),
  );
  return `# Troubleshooting

Start with \`npx fam-integrate doctor\`. It checks git, Node, the package manager, the browser and the
build, and says how to fix each problem.

An error has a message that says what happened and a hint that says what to do next. With \`--json\` it
also has one of the codes below, and for a failed library the path of its log. Codes are stable, so
scripts can rely on them. Messages may change.

\`npm run generate\` writes this page from src/system/error-codes.ts.

${sections.join('\n\n')}
`;
}

/** The committed files that are made from the source, by path. */
export function generatedFiles() {
  return {
    'PROJECT_MANIFEST.schema.json': json(manifestJsonSchema()),
    'recipe.schema.json': json(
      z.toJSONSchema(recipeFileSchema, { target: 'draft-7', io: 'input' }),
    ),
    'schematics/add.schema.json': json(schematicSchema(addCommand(), 'FamIntegrateAdd')),
    'schematics/remove.schema.json': json(schematicSchema(removeCommand(), 'FamIntegrateRemove')),
    'references/compatibility-matrix.md': compatibilityMatrix(),
    'docs/troubleshooting.md': troubleshootingPage(),
    'test/formats/public-api.txt': publicApi(),
  };
}
