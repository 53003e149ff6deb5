// Bundles each package into its dist folder. The entries of one package share their common code.
// The output is not minified, and names the source of each part, so it ships without source maps.
import { join } from 'node:path';
import { defineConfig } from 'tsdown';

const bundle = (folder, options) => ({
  name: folder,
  cwd: join(import.meta.dirname, 'packages', folder),
  tsconfig: join(import.meta.dirname, 'tsconfig.json'),
  // tsconfig.json maps the core's name to its source, which would otherwise be copied in.
  deps: { neverBundle: [/^rownum-core/], onlyBundle: [] },
  fixedExtension: false,
  hash: false,
  report: false,
  logLevel: 'warn',
  checks: { legacyCjs: false, pluginTimings: false },
  ...options,
});

const library = (folder, entry, output) =>
  bundle(folder, {
    entry,
    format: ['esm', 'cjs'],
    dts: true,
    // The declaration files keep the comments that an editor shows.
    outputOptions: { esModule: true, comments: { jsdoc: false }, ...output },
  });

/** A chunk of the matching files, and of all that they import which no earlier chunk has. */
const chunk = (name, sources) => ({
  name,
  test: (id) => sources.test(id.replaceAll('\\', '/')) && !id.endsWith('.d.ts'),
});

/** A user's bundler can drop a whole file that is not used, but not every statement within one. */
const CORE_CHUNKS = [
  chunk('lowering', /\/src\/(?:adapters\/(?:hook|condition)|entries\/lower-sql)\.ts$/),
  chunk('paging', /\/src\/paging\//),
];

const CORE_ENTRIES = {
  index: 'src/entries/index.ts',
  internal: 'src/entries/internal.ts',
  oracle: 'src/entries/oracle.ts',
  'oracle-internal': 'src/entries/oracle-internal.ts',
  'session-internal': 'src/entries/session-internal.ts',
  'owned-internal': 'src/entries/owned-internal.ts',
};
const ADAPTER_ENTRIES = { index: 'src/index.ts', oracle: 'src/oracle.ts' };

export default defineConfig([
  library('core', CORE_ENTRIES, { codeSplitting: { groups: CORE_CHUNKS } }),
  library('knex-rownum', ADAPTER_ENTRIES),
  library('kysely-rownum', ADAPTER_ENTRIES),
  bundle('oracledb', { entry: 'src/index.ts', format: 'cjs', dts: false, clean: false }),
  // The ESM entry only wraps the CommonJS build.
  bundle('oracledb', {
    entry: { index: 'src/esm.ts' },
    dts: false,
    clean: false,
    plugins: [
      {
        name: 'wrap',
        resolveId: (id) => (id === './index.js' ? { id: './index.cjs', external: true } : null),
      },
    ],
  }),
  bundle('cli', { entry: 'src/main.ts', dts: false }),
]);
