import { writeFileSync } from 'node:fs';
import { generatedFiles } from './lib/generated.mjs';

for (const [path, text] of Object.entries(generatedFiles())) writeFileSync(path, text);
