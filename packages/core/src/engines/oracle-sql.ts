// Finds what an engine supplies for Oracle's SQL. Only the `/oracle` entries load this file.

import type { Dialect } from '../dialect.js';
import type { DialectName } from '../options.js';
import { STANDARD_SAVEPOINTS, type Engine } from '../session/engine.js';
import { ENGINES } from './generated/engines.js';
import { findDialect, nameOf } from './index.js';

/** An engine with no `engine.ts` has no catalog, and the porter refuses its statements. */
export function engineOf(dialect: Dialect): Engine {
  const listed: Record<string, Engine> = ENGINES;
  return listed[nameOf(dialect)] ?? { dialect, session: { savepoints: STANDARD_SAVEPOINTS } };
}

/** @internal */
export function findEngine(name: DialectName): Engine {
  return engineOf(findDialect(name));
}
