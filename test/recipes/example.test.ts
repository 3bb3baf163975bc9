import { expect, test } from 'vitest';
import { componentSource } from '../../src/code/component.js';
import { exampleFromProbe } from '../../src/recipes/example.js';
import { parseSource } from '../../src/code/source.js';
import { proofSchema } from '../../src/recipes/schema.js';

function written(proof, isDerived = false) {
  const example = exampleFromProbe(proofSchema.parse(proof), isDerived);
  const place = { file: 'src/app/example.ts', selector: 'app-example', name: 'Example' };
  const code = example && componentSource(example, place);
  parseSource(place.file, code ?? '');
  return code;
}

test('writes a probe without what only drives it, with types that a strict app accepts', () => {
  expect(
    written({
      imports: { './src/app/editor.ts': ['Editor'] },
      uses: { acme: ['LOCALE', 'default as theme'] },
      template: '<x-editor [theme]="theme" (ready)="write($event)" title="`${a}`" />',
      members: `theme = theme;
        write(editor) { editor.insert('a'); }`,
      run: 'return inject(LOCALE);',
    }),
  ).toBe(`import { Component } from '@angular/core';
import theme from 'acme';
import { Editor } from './editor';

@Component({
  selector: 'app-example',
  imports: [Editor],
  template: \`<x-editor [theme]="theme" (ready)="write($event)" title="\\\`\\\${a}\\\`" />\`,
})
export class Example {
  theme = theme;
  write(editor: any) { editor.insert('a'); }
}
`);
});

test("names a derived probe's values, and makes fields of its services", () => {
  const code = written(
    {
      imports: { acme: ['Qr'] },
      uses: { acme: ['NgxToastService', 'Unused'] },
      template: '<x-qr [qr-data]="$any(values)[0]" [options]="$any(values)[1]"></x-qr>',
      members: "values = ['shop', { level: 'M' }];",
      run: "[NgxToastService].forEach((service) => inject(service));\nreturn 'injected';",
    },
    true,
  );
  expect(code).toContain('<x-qr [qr-data]="qrData" [options]="options"></x-qr>');
  expect(code).toContain(`
  protected readonly toast = inject(NgxToastService);
  protected readonly qrData = 'shop';
  protected readonly options: any = { level: 'M' };
}`);
  expect(code).not.toMatch(/Unused|injected/);
});

test('keeps run where it is the only use of the library, and has no example where nothing is', () => {
  const code = written({ uses: { acme: ['greet'] }, run: 'return until(() => greet(host));' });
  expect(code).toContain("import { greet } from 'acme';");
  expect(code).toMatch(
    /async function until[^]*const host = [^]*return until\(\(\) => greet\(host\)\);/,
  );
  expect(written({ modules: ['acme'] })).toBeUndefined();
});
