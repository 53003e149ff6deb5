// Writes the lists of engines from the folders of `engines`. Each part of an engine has a list of
// its own, so that a program loads and bundles only the parts that it uses.
// Usage: node scripts/list-engines.js [--check]
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const ENGINES = join(import.meta.dirname, '../packages/core/src/engines');

/** For each list, the file that puts an engine in it, and the name that this file exports. */
const LISTS = {
  dialects: ['dialect', (engine) => engine],
  paging: ['paging', (engine) => `${engine}Paging`],
  engines: ['engine', (engine) => engine],
  openers: ['connection', () => 'opener'],
};

for (const [list, [file, exportOf]] of Object.entries(LISTS)) {
  const names = readdirSync(ENGINES)
    .filter((name) => name !== 'generated' && existsSync(join(ENGINES, name, `${file}.ts`)))
    .sort();
  const imported = (name) => (exportOf(name) === name ? name : `${exportOf(name)} as ${name}`);
  const text = [
    `// The engines that have a \`${file}.ts\`. \`npm run engines\` writes this file.\n`,
    ...names.map((name) => `import { ${imported(name)} } from '../${name}/${file}.js';`),
    `\nexport const ${list.toUpperCase()} = {`,
    ...names.map((name) => `  ${name},`),
    '};\n',
  ].join('\n');
  const path = join(ENGINES, 'generated', `${list}.ts`);
  if (!process.argv.includes('--check')) writeFileSync(path, text);
  else if (readFileSync(path, 'utf8') !== text) {
    console.error(`${path} does not match the engines' folders. Run: npm run engines`);
    process.exitCode = 1;
  }
}
