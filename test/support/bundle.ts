// A new process takes seconds to load the sources, and far less to load a bundle of them.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';

/** It lies in the checkout, so that the bundles find the installed packages. */
mkdirSync('.scratch', { recursive: true });
const outdir = mkdtempSync(resolve('.scratch/bundles-'));
process.on('exit', () => rmSync(outdir, { recursive: true, force: true }));
// The processes that run the bundles share what V8 compiles.
process.env.NODE_COMPILE_CACHE = join(outdir, 'compiled');
let count = 0;

/** Bundles each program with the packages' sources, and gives the files for Node to run. */
export function bundle(...programs) {
  const names = programs.map(() => String(count++));
  buildSync({
    entryPoints: programs.map((program, index) => ({ in: program, out: names[index] })),
    outdir,
    tsconfig: 'tsconfig.json',
    alias: { oracledb: './packages/oracledb/src/index.ts' },
    bundle: true,
    splitting: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    logLevel: 'error',
  });
  return names.map((name) => join(outdir, `${name}.js`));
}
