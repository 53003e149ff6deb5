import { deepEqual, equal, ok } from 'node:assert/strict';
import { readFileSync } from 'node:fs';

// A program that uses only the builder methods, under Node, Vite's SSR dev server and Rollup.

export const BUNDLERS = ['vite@8', 'rollup@5', '@rollup/plugin-node-resolve@16'];

const PROGRAM = `
  import knex from 'knex';
  import { withRownum as hookKnex } from 'knex-rownum';
  import { Kysely, SqliteDialect } from 'kysely';
  import { withRownum as hookKysely } from 'kysely-rownum';
  console.log(hookKnex(knex({ client: 'pg' }))('t').whereRownum('<=', 2).toString());
  const db = new Kysely({ dialect: hookKysely(new SqliteDialect({})) });
  console.log(db.selectFrom('t').selectAll().whereRownum('<=', 2).compile().sql);`;
const PRINTED = 'select * from "t" limit 2\nselect * from "t" limit 2';

/** The packages go through Vite's own module runner, as linked ones do. */
const VITE = `
  import { createServer } from 'vite';
  const server = await createServer({
    logLevel: 'error',
    server: { middlewareMode: true, ws: false, watch: null },
    optimizeDeps: { noDiscovery: true },
    ssr: { noExternal: [/rownum/] },
  });
  await server.ssrLoadModule('/program.mjs');
  await server.close();`;

/** With no plugin for CommonJS. It prints the files that it read, and the lines of them that it kept. */
const ROLLUP = `
  import { SourceMap } from 'node:module';
  import { resolve } from 'node:path';
  import { nodeResolve } from '@rollup/plugin-node-resolve';
  import { rollup } from 'rollup';
  const bundle = await rollup({ input: 'program.mjs', external: ['knex', 'kysely'], plugins: [nodeResolve()] });
  const { code, map } = (await bundle.write({ file: 'bundle.mjs', sourcemap: true })).output[0];
  const origins = new SourceMap(map);
  const kept = code.split('\\n').flatMap((text, line) => {
    const { originalSource, originalLine } = origins.findEntry(line, text.length);
    return originalSource && /^\\s*\\w/.test(text) ? [[resolve(originalSource), originalLine]] : [];
  });
  console.log(JSON.stringify({ read: bundle.watchFiles, kept }));`;

/** For each line of a built file, the source file that it came from, which the build notes in a comment. */
function sourcesByLine(file) {
  let source;
  return readFileSync(file, 'utf8')
    .split('\n')
    .map((line) => {
      source = /^\/\/ (\S+\.[jt]s)$/.exec(line)?.[1] ?? source;
      return source;
    });
}

/** The idioms, such as `dual`, come with ROWNUM in any text, and every hook follows its connections. */
const ORACLE_SQL =
  /^src\/(?:(?:entries|pipeline)\/oracle|engines\/(?:oracle-sql|generated\/(?:engines|openers)|\w+\/(?:porting|catalog))|oracle(?!\/idioms)|session(?!\/connections))\b/;
/** `expander-slot` is the slot in which the helpers leave their code for the hook. */
const PAGING =
  /^src\/(?:paging\/(?!top-n\/expander-slot)|engines\/(?:\w+\/)?paging|adapters\/helpers|helpers|query-source)/;

export function checkBundlers(project) {
  project.write('program.mjs', PROGRAM);
  project.write('with-vite.mjs', VITE);
  project.write('with-rollup.mjs', ROLLUP);
  const { read, kept } = JSON.parse(project.node('with-rollup.mjs'));
  for (const file of ['program.mjs', 'with-vite.mjs', 'bundle.mjs']) {
    equal(project.node(file), PRINTED, file);
  }
  const sources = new Map(read.map((file) => [file, sourcesByLine(file)]));
  const readSources = [...sources.values()].flat();
  const keptSources = kept.map(([file, line]) => sources.get(file)[line]);
  const among = (files, pattern) => [...new Set(files)].filter((file) => pattern.test(file));
  deepEqual(among(readSources, ORACLE_SQL), []);
  ok(among(readSources, PAGING).length > 0, 'The paging code has moved.');
  ok(among(keptSources, /^src\/lower\//).length > 0, 'The bundle was not traced to its sources.');
  deepEqual(among(keptSources, PAGING), []);
}
