import { resolve } from 'node:path';
import { API } from '@typescript/native/sync';

// The compiler is written in Go. Its threads would repeat each other's work, and memory is plentiful.
Object.assign(process.env, { GOMAXPROCS: '1', GOGC: '400' });
const api = new API({ cwd: process.cwd() });
export const OPTIONS = api.parseConfigFile(resolve('tsconfig.json')).options;

/** A program of these files, under the project's own options and those given. */
export function programOf(files, options = {}) {
  return api.createProgram(
    files.map((file) => resolve(file)),
    { ...OPTIONS, ...options },
  );
}

/**
 * The compiler's errors in these files, and in those that they import. The core's own files are left
 * to `npm run typecheck`: they import no builder, so they have the same errors in every program.
 */
export function typeErrors(files, paths = {}) {
  const program = programOf(files, { paths: { ...OPTIONS.paths, ...paths } });
  const names = program.getSourceFileNames().filter((name) => !name.includes('packages/core/'));
  return [
    ...program.getProgramDiagnostics(),
    ...program.getSyntacticDiagnostics(names),
    ...program.getSemanticDiagnostics(names),
    ...program.getGlobalDiagnostics(),
  ].map(({ fileName, startPosition, text }) => `${fileName}:${startPosition?.line + 1}: ${text}`);
}
