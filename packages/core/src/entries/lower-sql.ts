import { brokenRule } from '../arguments.js';
import { checkKeys } from '../check-keys.js';
import type { Dialect } from '../dialect.js';
import type { SqlBindings } from '../pipeline/run.js';
import { findDialect } from '../engines/index.js';
import type { DialectName, LoweredSql, TableKeys } from '../options.js';
import { lowerText } from '../pipeline/rownum/text.js';

/** The options of {@link lowerSql}. */
export interface LowerSqlOptions {
  /** The engine to write SQL for. */
  readonly dialect: DialectName;
  /** An array for `?`, `$1` or `:1`; an object for `:name`. */
  readonly bindings?: readonly unknown[] | Readonly<Record<string, unknown>>;
  /** Columns that identify a table's rows, used in place of `rowid` or `ctid`. */
  readonly keys?: TableKeys;
}

/**
 * Rewrites SQL that uses Oracle's ROWNUM into SQL that gives the same rows on another engine. The
 * result depends on the bound values, so lower the text again for each set of them.
 *
 * ### Example
 *
 * ```ts
 * const text = 'select name from emp where dept_id = :dept and rownum <= :n';
 * const { sql, bindings } = lowerSql(text, { dialect: 'postgres', bindings: { dept: 10, n: 3 } });
 * console.log(sql); // → select name from emp where dept_id = $1 limit 3
 * console.log(bindings); // → [ 10 ]
 * ```
 *
 * @throws RownumError when the text is malformed, or the engine cannot give exactly those rows.
 */
export function lowerSql(text: string, options: LowerSqlOptions): LoweredSql {
  const { given, dialect, keys } = checkCall(text, options);
  return lowerText(text, given, dialect, keys);
}

/** @internal */
export function checkCall(
  text: string,
  options: LowerSqlOptions,
): { given: SqlBindings; dialect: Dialect; keys: TableKeys } {
  const dialect = findDialect((options as LowerSqlOptions | undefined)?.dialect);
  const keys = checkKeys(options.keys);
  const given = options.bindings ?? [];
  if (typeof text !== 'string') throw brokenRule('The SQL must be a string', text);
  if (typeof given !== 'object') {
    throw brokenRule('`bindings` must be an array or an object', given);
  }
  return { given, dialect, keys };
}
