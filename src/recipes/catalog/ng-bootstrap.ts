import { fileCode } from '../../workspace/sources.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { RecipeDefinition } from '../definition.js';
import type { StepInput } from '../schema.js';
import { install, stylesheet } from '../steps.js';
import { findStylesheet, loads } from '../stylesheets.js';
import { repositoryFiles } from './docs-urls.js';

function localize(workspace: Workspace): StepInput[] {
  const polyfills = [workspace.project.options.polyfills ?? []].flat();
  const isLoaded = polyfills.some((name) =>
    (fileCode(workspace, name) ?? name).includes('@angular/localize'),
  );
  return isLoaded ? [] : [{ kind: 'schematic', collection: '@angular/localize' }];
}

function hasBootstrap(workspace: Workspace): boolean {
  return (
    workspace.project.styles.some((path) => /\bbootstrap(\.min)?\.s?css$/.test(path)) ||
    findStylesheet(workspace, loads('bootstrap/')) !== undefined
  );
}

export const ngBootstrap: RecipeDefinition = {
  name: 'ng-bootstrap',
  package: '@ng-bootstrap/ng-bootstrap',
  summary: 'Bootstrap widgets',
  versions: '>=18.0.0',
  companions: () => ({ bootstrap: '^5.3.0' }),
  docs: (version) => repositoryFiles('ng-bootstrap/ng-bootstrap', version, ['README.md']),

  // Its own schematic would also put every widget into the initial bundle.
  recipe: ({ workspace, packages }) => ({
    steps: [
      ...install(packages, ['@angular/localize']),
      ...localize(workspace),
      ...(hasBootstrap(workspace) ? [] : [stylesheet('bootstrap/dist/css/bootstrap.min.css')]),
    ],
    proof: {
      imports: { '@ng-bootstrap/ng-bootstrap': ['NgbAlert'] },
      template: `<ngb-alert type="success">ng-bootstrap</ngb-alert>
        <ngb-alert type="info" [animation]="false" (closed)="note.textContent = 'closed'"><b #note></b></ngb-alert>`,
      run: `(await until(() => host.querySelector('.alert-info .btn-close'))).click();
        return host.querySelector('b').textContent;`,
      expect: [
        // The app may have had Bootstrap's styles before, but not this behavior.
        { selector: 'output', text: 'closed', says: 'an alert closes' },
        {
          selector: 'ngb-alert.alert-success',
          style: { property: '--bs-alert-bg', isNot: '' },
          says: "it has Bootstrap's styles",
        },
        {
          selector: 'ngb-alert .btn-close[aria-label]',
          says: 'its close button has a localized label',
        },
      ],
    },
  }),
};
