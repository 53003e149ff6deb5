// Finds an engine's part of the paging helpers. Each part is a function, so that a bundler can drop
// them all from a program that uses no helper.

import type { Dialect } from '../dialect.js';
import type { PagingEngine } from '../paging/engine.js';
import { PAGING } from './generated/paging.js';
import { nameOf } from './index.js';

const made: Record<string, PagingEngine> = {};

export function pagingEngineFor(dialect: Dialect): PagingEngine {
  return (made[dialect.title] ??= PAGING[nameOf(dialect)]());
}
