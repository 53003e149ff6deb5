// Finds a dialect by its name, which is that of its folder.

import type { Dialect } from '../dialect.js';
import { describeValue, RownumError } from '../errors.js';
import type { DialectName } from '../options.js';
import { DIALECTS } from './generated/dialects.js';

/** What an adapter can recognise: the named dialects, and their variants. */
export type DetectedEngine = keyof typeof DIALECTS;

/** @internal The names in `DialectName`. A variant, such as Redshift, is left out, since adapters detect it. */
export function dialectNames(): DialectName[] {
  return (Object.keys(DIALECTS) as DialectName[]).filter((name) => !DIALECTS[name].variantOf);
}

export function findDialect(name: DialectName | undefined, detected?: DetectedEngine): Dialect {
  const chosen = detected && DIALECTS[detected].variantOf === name ? detected : (name ?? detected);
  if (chosen !== undefined && Object.hasOwn(DIALECTS, chosen)) return DIALECTS[chosen];
  const cause =
    chosen === undefined
      ? 'The SQL dialect is not known'
      : `${describeValue(chosen)} is no dialect`;
  throw new RownumError(
    'UNKNOWN_DIALECT',
    `${cause}. Set the \`dialect\` option to one of: ${Object.keys(DIALECTS).join(', ')}.`,
  );
}

/** The dialect is matched by title, since it may come from the other of the ESM and CommonJS builds. */
export function nameOf({ title }: Dialect): DetectedEngine {
  return (Object.keys(DIALECTS) as DetectedEngine[]).find(
    (name) => DIALECTS[name].title === title,
  )!;
}
