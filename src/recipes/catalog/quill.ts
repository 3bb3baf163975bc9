import type { RecipeDefinition } from '../definition.js';
import { allowCommonJs, install, stylesheet } from '../steps.js';
import { findStylesheet, loads } from '../stylesheets.js';

export const quill: RecipeDefinition = {
  name: 'quill',
  package: 'ngx-quill',
  summary: 'Rich text editor',
  versions: '>=27.0.0',
  companions: () => ({ quill: '^2.0.0' }),
  docs: () => ['quickstart', 'modules/toolbar'].map((page) => `https://quilljs.com/docs/${page}`),

  // The component loads Quill itself, on first use and only in a browser.
  recipe: ({ workspace, packages }) => ({
    steps: [
      ...install(packages),
      ...(findStylesheet(workspace, loads('quill.snow'))
        ? []
        : [stylesheet('quill/dist/quill.snow.css')]),
      ...allowCommonJs(workspace, 'quill-delta'),
    ],
    proof: {
      imports: { 'ngx-quill': ['QuillEditorComponent'] },
      members: `modules = { toolbar: [['bold', 'italic']] };
        write(editor) { editor.insertText(0, 'Quill', 'bold', true); }`,
      template: '<quill-editor [modules]="modules" (onEditorCreated)="write($event)" />',
      expect: [
        { selector: '.ql-editor strong', text: 'Quill', says: 'the editor formats text' },
        {
          selector: '.ql-toolbar .ql-stroke',
          style: { property: 'stroke-linejoin', is: 'round' },
          says: 'its toolbar is themed',
        },
      ],
    },
  }),
};
