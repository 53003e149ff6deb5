// Asks TypeScript for the comment that an editor shows on each public call, and runs its example.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { format } from 'node:util';
import * as ts from '@typescript/native/ast';
import { expect } from 'chai';
import { openKnex, openKysely } from '../support/builders.js';
import { embeddedPostgres } from '../support/engines.js';
import { OPTIONS, programOf, typeErrors } from '../support/type-check.js';

const ENTRIES = Object.keys(OPTIONS.paths).filter((entry) => !entry.endsWith('/internal'));
const DIRECTORY = `.scratch/hover-${process.pid}`;

/** An example takes as given its entry's functions and `db`, a hooked instance on the fixture. */
const EMP = '{ id: number; name: string; dept_id: number | null; salary: number }';
const DB_TYPES = {
  knex: "import('knex').Knex",
  kysely: `import('kysely').Kysely<{ emp: ${EMP} }>`,
  rownum: 'undefined',
};
const familyOf = (entry) => entry.split('-')[0];

/** The members that a package adds to its builder's interfaces, by `declare module`. */
function addedMembers(node, isAdded = false) {
  if (isAdded && ts.isInterfaceDeclaration(node)) return [...node.members];
  const members = [];
  node.forEachChild((child) => {
    members.push(...addedMembers(child, isAdded || ts.isModuleDeclaration(node)));
  });
  return members;
}

/** Each overload of each public function and method, with its comment. */
function publicSignatures() {
  const program = programOf(ENTRIES.map((entry) => OPTIONS.paths[entry][0]));
  const checker = program.getProject().checker;
  const signaturesOf = (symbol) => checker.getTypeOfSymbol(symbol).getCallSignatures();
  return ENTRIES.flatMap((entry) => {
    const source = program.getSourceFile(resolve(OPTIONS.paths[entry][0]));
    const functions = checker
      .getExportsOfModule(checker.getSymbolAtLocation(source))
      .filter((symbol) => signaturesOf(symbol).length > 0);
    const methods = program
      .getSourceFileNames()
      .filter((name) => name.includes(`packages/${entry}/src/`))
      .flatMap((name) => addedMembers(program.getSourceFile(name)))
      .map((member) => checker.getSymbolAtLocation(member.name));
    const connections = functions.filter(({ name }) => name === 'asOracle').flatMap(signaturesOf);
    const calls = connections.flatMap((each) => each.getReturnType().getProperties());
    return [...new Set([...functions, ...methods, ...calls])].flatMap((symbol) =>
      signaturesOf(symbol).map((signature, index) => ({
        entry,
        name: symbol.name,
        title: `${entry}: ${symbol.name}, overload ${index + 1}`,
        imports: functions.map(({ name }) => name),
        comment:
          ts.getTextOfJSDocComment(signature.declaration.resolve().jsDoc?.at(-1).comment) ?? '',
      })),
    );
  });
}

const block = (language, comment) =>
  new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'm').exec(comment)?.[1];

function moduleOf({ entry, imports, comment }) {
  const code = block('ts', comment) ?? '';
  const IMPORT = /^import .*/gm;
  return `import { ${imports} } from '${entry}'; ${code.match(IMPORT)?.join('') ?? ''}
    export default async (db: ${DB_TYPES[familyOf(entry)]}, console: Pick<Console, 'log'>) => {{
      ${code.replace(IMPORT, '')}
    }};`;
}

describe('hover comments', () => {
  let signatures;
  before(() => {
    mkdirSync(DIRECTORY, { recursive: true });
    signatures = publicSignatures().map((signature, index) => {
      const file = `${DIRECTORY}/${index}.ts`;
      writeFileSync(file, moduleOf(signature));
      return { ...signature, file };
    });
  });
  after(() => rmSync(DIRECTORY, { recursive: true }));

  it('are on each public function and method, with a description and an example of it', () => {
    expect(signatures.map(({ name }) => name)).to.include.members([
      'lowerSql',
      'portSql',
      'asOracle',
      'executeMany',
      'topN',
      'whereRownum',
      'orWhereRownum',
    ]);
    for (const { title, name, comment } of signatures) {
      expect(comment, title).to.match(/^[A-Z][^]+\.\n\n### Example\n/);
      expect(block('ts', comment), title).to.contain(name);
    }
  });

  it('have examples that compile', () =>
    expect(typeErrors(signatures.map(({ file }) => file))).to.deep.equal([]));

  it('show what their examples print, and the SQL that they run', async () => {
    let ran;
    const dbs = {
      knex: (await openKnex(embeddedPostgres)).on('query', ({ sql }) => (ran = sql)),
      kysely: await openKysely(embeddedPostgres, {}, { log: ({ query }) => (ran = query.sql) }),
    };
    try {
      for (const { entry, title, file, comment } of signatures) {
        await embeddedPostgres.load();
        const printed = [];
        const log = (...values) => printed.push(format(...values));
        const { default: example } = await import(pathToFileURL(file).href);
        ran = undefined;
        await example(dbs[familyOf(entry)], { log });
        const shown = [...comment.matchAll(/\/\/ → (.*)/g)].map((match) => match[1]);
        expect(printed, title).to.deep.equal(shown);
        const sql = block('sql', comment);
        if (sql) expect(ran, title).to.equal(sql.trim().replace(/\s+/g, ' '));
      }
    } finally {
      for (const db of Object.values(dbs)) await db.destroy();
    }
  });
});
