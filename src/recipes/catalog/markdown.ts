import { fileText } from '../../workspace/workspace.js';
import { LOAD_OPTION, type RecipeDefinition } from '../definition.js';
import type { Imports, ProofInput } from '../schema.js';
import { appFile, appUses, file, install, provider } from '../steps.js';

const MODULE = `
import { NgModule } from '@angular/core';
import { MarkdownComponent, MarkdownPipe, provideMarkdown } from 'ngx-markdown';

// Import this where you show Markdown, so that the parser loads with the first such page.
@NgModule({
  imports: [MarkdownComponent, MarkdownPipe],
  exports: [MarkdownComponent, MarkdownPipe],
  providers: [provideMarkdown()],
})
export class AppMarkdownModule {}
`;

const isProvided = appUses(['provideMarkdown', 'MarkdownModule.forRoot']);

function proof(imports: Imports): ProofInput {
  return {
    imports,
    template: '<markdown data="Some **bold** words" />',
    expect: [{ selector: 'markdown strong', text: 'bold', says: 'Markdown becomes HTML' }],
  };
}

export const markdown: RecipeDefinition = {
  name: 'markdown',
  package: 'ngx-markdown',
  summary: 'Markdown rendering',
  versions: '>=19.0.0',
  companions: () => ({ marked: '*' }),
  options: LOAD_OPTION,
  isSetUp: isProvided,
  docs: () => ['https://marked.js.org/using_advanced'],

  recipe: ({ workspace, packages, options }) => {
    const path = appFile(workspace, 'markdown-module.ts');
    const hasModule = fileText(workspace, path)?.includes('AppMarkdownModule') ?? false;
    if (!hasModule && (options.load === 'at-start' || isProvided(workspace))) {
      const atRoot = provider('provideMarkdown()', { 'ngx-markdown': ['provideMarkdown'] });
      return {
        steps: [...install(packages), atRoot],
        proof: proof({ 'ngx-markdown': ['MarkdownComponent'] }),
      };
    }
    return {
      steps: [...install(packages), file(path, MODULE)],
      notes: [
        `Import AppMarkdownModule from ${path.slice(2)} in place of MarkdownComponent: it brings the provider, and keeps the parser out of the initial bundle.`,
      ],
      proof: proof({ [path]: ['AppMarkdownModule'] }),
    };
  },
};
