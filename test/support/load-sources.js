// Preloaded to run TypeScript. tsx would do, but the code that it emits runs a third slower.
import { existsSync, readFileSync } from 'node:fs';
import { registerHooks, setSourceMapsSupport } from 'node:module';
import { transformSync } from 'esbuild';
import tsconfig from '../../tsconfig.json' with { type: 'json' };

const ROOT = new URL('../../', import.meta.url);
const { paths } = tsconfig.compilerOptions;
const PATHS = { ...paths, oracledb: paths['rownum-oracledb'] };
const isOurs = (url) => url?.startsWith(ROOT.href) && !url.includes('/node_modules/');

setSourceMapsSupport(true);

/** The source that an import stands for, if it names one of the packages or a compiled file. */
function sourceOf(specifier, parentURL) {
  const [entry] = PATHS[specifier] ?? [];
  if (entry) return new URL(entry, ROOT);
  if (!/^\..*\.js$/.test(specifier) || !isOurs(parentURL)) return undefined;
  const source = new URL(specifier.replace(/js$/, 'ts'), parentURL);
  return existsSync(source) ? source : undefined;
}

registerHooks({
  resolve(specifier, context, next) {
    const source = sourceOf(specifier, context.parentURL);
    return source ? { url: source.href, shortCircuit: true } : next(specifier, context);
  },
  load(url, context, next) {
    if (!/\.ts(\?|$)/.test(url)) return next(url, context);
    const { code } = transformSync(readFileSync(new URL(url), 'utf8'), {
      loader: 'ts',
      target: `node${process.versions.node}`,
      sourcefile: url,
      sourcemap: 'inline',
      sourcesContent: false,
    });
    return { format: 'module', source: code, shortCircuit: true };
  },
});
