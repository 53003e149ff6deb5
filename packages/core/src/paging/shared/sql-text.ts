// Reads a builder's SQL, and prints the SQL that paging makes of it. The result does not depend on
// the bound values, so it is cached by text, and the values are filled in for each call.

import type { Lowerer } from '../../pipeline/rownum/compiled.js';
import type { Syntax } from '../../dialect.js';
import { located, Refusal, unlessRefused } from '../../errors.js';
import type { Target } from '../../pipeline/run.js';
import { Bindings } from '../../print/bindings.js';
import { Printer } from '../../print/printer.js';
import { findSlots } from '../../read/placeholders.js';
import { ROWNUM_MARKER } from '../../read/pseudocolumn.js';
import { readScript } from '../../read/statements.js';
import { endOf, tokenize } from '../../read/tokens.js';
import { sequence, text } from '../../tree/build.js';
import { Holds, type Bind, type Query, type Rownum, type Script } from '../../tree/nodes.js';
import { mapChildren, mapFrom } from '../../tree/walk.js';

/** @internal */
export interface BoundSql {
  readonly sql: string;
  readonly bindings: readonly unknown[];
}

/** @internal What paging needs of a hooked instance. */
export interface HookedInstance {
  readonly target: Target;
  readonly maxPageSize: number;
  readonly lower: Lowerer;
}

/**
 * SQL that can be cached. Each slot is the index of one of the query's binds, or the name of ours.
 */
export interface UnboundSql {
  readonly sql: string;
  readonly slots: readonly Bind['slot'][];
}

/** Parses the SQL for `use`. A refusal by either gets its line and column. */
export function withScript<Result>(
  sql: string,
  { dialect: { syntax }, style }: Target,
  use: (script: Script) => Result,
): Result {
  return located(sql, () => {
    refuseOtherEscaping(sql, syntax);
    const tokens = [...tokenize(sql, syntax)];
    return use(readScript(sql, tokens, findSlots(tokens, syntax, style), syntax));
  });
}

/**
 * A session setting decides whether `\'` ends a string, and the reader assumes the default. Text that
 * is well formed under the other setting, with other strings, may have been written for that one.
 */
function refuseOtherEscaping(sql: string, syntax: Syntax): void {
  const at = sql.search(/\\['"]/);
  if (at < 0 || !(syntax.mysql || syntax.postgres)) return;
  const tokenEnds = (text: string): string | undefined => {
    const tokens = unlessRefused(() => [...tokenize(text, syntax)]);
    return tokens?.some(({ word }) => word === '\\' || word === '\0')
      ? undefined
      : tokens?.map(endOf).join();
  };
  // Blanking the backslashes, or the pairs that they start, makes the reader follow the other setting.
  const other = tokenEnds(
    syntax.mysql ? sql.replaceAll('\\', '\0') : sql.replace(/\\[\\']/g, '\0\0'),
  );
  if (other === undefined || other === tokenEnds(sql)) return;
  const setting = syntax.mysql ? 'NO_BACKSLASH_ESCAPES in sql_mode' : 'standard_conforming_strings';
  const message = `Where this string ends depends on ${setting}. Bind the string as a value.`;
  throw new Refusal('UNSUPPORTED_SYNTAX', message, at);
}

export function printUnbound(script: Script, { dialect, style }: Target): UnboundSql {
  const slots = new Bindings(style);
  const bind = ({ slot }: Bind): string => slots.placeholder(slot, slot);
  const rownum = ({ explicit }: Rownum): string => (explicit ? ROWNUM_MARKER : 'rownum');
  const statements = dialect.nativeRownum
    ? script.statements.map(inOracleWords)
    : script.statements;
  const sql = new Printer(dialect, bind, rownum).script({ ...script, statements });
  return { sql, slots: slots.values as Bind['slot'][] };
}

/** Respells a query for Oracle, which takes no AS before a table's alias, and no LIMIT. */
function inOracleWords(original: Query): Query {
  const query = mapFrom(mapChildren(original, inOracleWords), ({ alias, suffix, ...source }) => {
    const parts = [...(alias ? [text(alias.text)] : []), ...(suffix ? [suffix] : [])];
    return { ...source, suffix: parts.length > 0 ? sequence(parts) : undefined };
  });
  return 'limit' in query && query.limit
    ? { ...query, limit: { fetch: 'next', ...query.limit } }
    : query;
}

/** A placeholder for a value that paging supplies to `bindValues`. */
export function bindOf(slot: string): Bind {
  return { kind: 'bind', holds: Holds.nothing, slot, at: 0 };
}

export function bindValues(
  { sql, slots }: UnboundSql,
  own: readonly unknown[],
  ours?: (slot: string) => unknown,
): BoundSql {
  return {
    sql,
    bindings: slots.map((slot) => (typeof slot === 'number' ? own[slot] : ours!(slot))),
  };
}

export function lowered(statement: BoundSql, instance: HookedInstance): BoundSql {
  return instance.lower(statement.sql, statement.bindings) ?? statement;
}

const MAX_KEY_LENGTH = 20_000;

/** A cache by text. When it is full, the oldest entry goes. */
export class BoundedCache<Value> {
  private readonly values = new Map<string, Value>();

  constructor(private readonly capacity: number) {}

  get(key: string, make: () => Value): Value {
    const known = this.values.get(key);
    if (known !== undefined) return known;
    const value = make();
    if (key.length > MAX_KEY_LENGTH) return value;
    if (this.values.size >= this.capacity) this.values.delete(this.values.keys().next().value!);
    this.values.set(key, value);
    return value;
  }
}

/** The cache that `caches` holds for one instance. */
export function cacheOf<Value>(
  caches: WeakMap<HookedInstance, BoundedCache<Value>>,
  instance: HookedInstance,
): BoundedCache<Value> {
  return caches.getOrInsertComputed(instance, () => new BoundedCache(200));
}
