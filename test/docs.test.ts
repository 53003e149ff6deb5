import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { format } from 'node:util';
import { expect } from 'chai';
import { lowerSql } from 'rownum-core';
import { bundle } from './support/bundle.js';
import { IS_FULL_RUN } from './support/effort.js';
import { engines, FIXTURE } from './support/engines.js';
import { typeErrors } from './support/type-check.js';

const read = (path) => readFileSync(path, 'utf8');
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  'examples/README.md',
  ...readdirSync('docs').map((name) => `docs/${name}`),
  ...readdirSync('packages').map((name) => `packages/${name}/README.md`),
];

function blocks(language) {
  const fence = new RegExp(`^\`\`\`${language}(?: (\\w+))?\\n([^]*?)^\`\`\``, 'gm');
  return PAGES.flatMap((page) =>
    [...read(page).matchAll(fence)].map(([, setup, code], index) => ({
      name: `${page} ${index + 1}`,
      setup,
      code,
    })),
  );
}

/** What a sample marked `ts knex` or `ts kysely` takes as given: `db`, on the fixture. */
const EMP = '{ id: number; name: string; dept_id: number | null; salary: number }';
const SETUPS = {
  knex: (code) => `import knex from 'knex'; import { withRownum } from 'knex-rownum';
    const db = withRownum(knex({ client: 'better-sqlite3', connection: { filename: ':memory:' }, useNullAsDefault: true }));
    for (const statement of ${JSON.stringify(FIXTURE.trim().split(/;\s*/).filter(Boolean))}) await db.raw(statement);
    ${code}
    await db.destroy();`,
  kysely: (
    code,
  ) => `import Database from 'better-sqlite3'; import { Kysely, SqliteDialect } from 'kysely'; import { withRownum } from 'kysely-rownum';
    const database = new Database(':memory:').exec(${JSON.stringify(FIXTURE)});
    const db = new Kysely<{ emp: ${EMP} }>({ dialect: withRownum(new SqliteDialect({ database })) });
    ${code}`,
};

/** Runs a program in this process, which saves the start of another. */
async function printedBy(file) {
  const { log } = console;
  let printed = '';
  console.log = (...values) => void (printed += `${format(...values)}\n`);
  await import(pathToFileURL(file).href).finally(() => (console.log = log));
  return printed;
}

describe('the manual', () => {
  const directory = '.scratch/samples';
  const samples = blocks('ts').map((sample, index) => ({
    ...sample,
    file: `${directory}/${index}.ts`,
  }));
  let bundles;
  before(() => {
    mkdirSync(directory, { recursive: true });
    for (const { file, setup, code } of samples) {
      writeFileSync(file, setup ? SETUPS[setup](code) : code);
    }
    if (IS_FULL_RUN) bundles = bundle(...samples.map(({ file }) => file));
  });
  after(() => rmSync(directory, { recursive: true }));

  it('has samples that compile', () =>
    expect(typeErrors(samples.map(({ file }) => file))).to.deep.equal([]));

  for (const [index, { name, code, file }] of samples.entries()) {
    it(`prints what it shows in sample ${name}`, async () => {
      const printed = IS_FULL_RUN
        ? execFileSync(process.execPath, [bundles[index]], { encoding: 'utf8' })
        : await printedBy(file);
      expect(printed.split('\n').slice(0, -1)).to.deep.equal(
        [...code.matchAll(/\/\/ → (.*)/g)].map((match) => match[1]),
      );
    });
  }

  for (const { name, code } of blocks('sql')) {
    it(`shows the SQL that is emitted in ${name}`, async () => {
      const parts = [...code.matchAll(/^-- (\w+)\n([^]*?)(?=^-- |(?![^]))/gm)].map(
        ([, label, sql]) => [label, sql.trim().replace(/\s+/g, ' ')],
      );
      const [written, shown] = [true, false].map((isOracle) =>
        parts.filter(([label]) => (label === 'Oracle') === isOracle),
      );
      expect(written.length * shown.length).to.be.above(0);
      for (const [dialect, sql] of shown) {
        for (const [, text] of written) expect(lowerSql(text, { dialect }).sql).to.equal(sql);
        const engine = engines.find((each) => each.dialect === dialect);
        await engine?.load();
        await engine?.query(sql);
      }
    });
  }

  it('lists every error and warning code, and no other', () => {
    const codes = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
    const types = ['errors.ts', 'options.ts', 'pipeline/oracle/unbound-warnings.ts'];
    const command = readdirSync('packages/cli/src', { recursive: true }).filter((name) =>
      name.endsWith('.ts'),
    );
    const inSource = [
      ...types.flatMap((name) => codes(read(`packages/core/src/${name}`), /\| '([A-Z_]+)'/g)),
      ...command.flatMap((name) => codes(read(`packages/cli/src/${name}`), /code: '([A-Z_]+)'/g)),
    ];
    expect(codes(read('docs/errors.md'), /^\| `([A-Z_]+)`/gm)).to.have.members([
      ...new Set(inSource),
    ]);
  });

  it('has no broken link', () => {
    for (const page of PAGES) {
      for (const [, path, anchor] of read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)) {
        const target = path ? join(dirname(page), path) : page;
        expect(existsSync(target), `${page}: ${path}`).to.equal(true);
        if (anchor) {
          const anchors = [...read(target).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
            title
              .toLowerCase()
              .replace(/[^\w -]/g, '')
              .replaceAll(' ', '-'),
          );
          expect(anchors, page).to.include(anchor);
        }
      }
    }
  });
});
