import type { RecipeDefinition } from '../definition.js';
import { appUses, install, provider } from '../steps.js';

export const markdown: RecipeDefinition = {
  name: 'markdown',
  package: 'ngx-markdown',
  summary: 'Markdown rendering',
  versions: '>=19.0.0',
  companions: () => ({ marked: '*' }),
  isSetUp: appUses(/\bprovideMarkdown\(|\bMarkdownModule\.forRoot\(/),
  docs: () => ['https://marked.js.org/using_advanced'],

  recipe: ({ packages }) => ({
    steps: [
      ...install(packages),
      provider('provideMarkdown()', { 'ngx-markdown': ['provideMarkdown'] }),
    ],
    proof: {
      imports: { 'ngx-markdown': ['MarkdownComponent'] },
      template: '<markdown data="Some **bold** words" />',
      expect: [{ selector: 'strong', text: 'bold', says: 'Markdown becomes HTML' }],
    },
  }),
};
