import { invalidArgument } from '../arguments.js';
import { portDdlText } from '../ddl/script.js';
import { findEngine } from '../engines/oracle-sql.js';
import { Refusal } from '../errors.js';
import type { LoweredSql } from '../options.js';
import type { Schema } from '../oracle/schema.js';
import { Porter } from '../pipeline/oracle/porter.js';
import { NEEDS_SESSION, SEVERAL_STATEMENTS } from '../pipeline/oracle/unbound.js';
import { checkCall, type LowerSqlOptions } from './lower-sql.js';

/** The options of {@link portSql}. */
export interface PortSqlOptions extends LowerSqlOptions {
  /** An array fills the placeholders in order of appearance; an object, by name in any letter case. */
  readonly bindings?: LowerSqlOptions['bindings'];
  /** From `asOracle(db).schema()`. Without it, a column is taken for what its use suggests. */
  readonly schema?: Schema;
  /** Oracle's user. With `'HR'`, `hr.employees` is the current schema's `employees`, and USER is `'HR'`. */
  readonly owner?: string;
}

/** What {@link portSql} returns. */
export interface PortedSql extends LoweredSql {
  /** For DDL, which may take several statements or none: each of them. `sql` has them all, with semicolons between. */
  statements?: string[];
  /** For DDL: the schema once it has run, to pass with the script's next statement. */
  schema?: Schema;
}

/** By dialect, keys and owner. Each caches a bounded number of texts. */
const porters = new Map<string, Porter>();
const MAX_PORTERS = 20;

/**
 * Ports one statement of Oracle's SQL, with ROWNUM or without, into SQL that gives the same rows on
 * another engine. The result depends on the bound values, so port the text for each set of them.
 *
 * ### Example
 *
 * ```ts
 * const text = 'SELECT NVL(salary, 0) pay FROM emp WHERE ROWNUM <= :n';
 * const { sql } = portSql(text, { dialect: 'postgres', bindings: { n: 3 } });
 * console.log(sql); // → select coalesce("emp"."salary", 0) as "PAY" from "emp" limit 3
 * ```
 *
 * @throws RownumError when the text is malformed, or has something that is not ported.
 */
export function portSql(text: string, options: PortSqlOptions): PortedSql {
  const { given } = checkCall(text, options);
  const { dialect, keys, owner, schema } = options;
  if (schema !== undefined && !Array.isArray(schema?.tables)) {
    throw invalidArgument('schema', 'what asOracle(db).schema() gives', schema);
  }
  const key = keys || owner !== undefined ? JSON.stringify([dialect, keys, owner]) : dialect;
  if (!porters.has(key)) {
    if (porters.size >= MAX_PORTERS) porters.clear();
    porters.set(key, new Porter(findEngine(dialect), { keys, owner }));
  }
  const porter = porters.get(key)!;
  if (porter.outline(text).verb === 'ddl') {
    const ported = portDdlText(findEngine(dialect), porter, text, schema);
    return { ...ported, sql: ported.statements.join(';\n'), bindings: [] };
  }
  const { sql, bindings, warnings, steps, isSupplied } = porter.port(text, given, schema, 'as is');
  if (isSupplied) throw new Refusal('UNSUPPORTED_SHAPE', NEEDS_SESSION, 0).locate(text);
  if (steps) throw new Refusal('UNSUPPORTED_SHAPE', SEVERAL_STATEMENTS, 0).locate(text);
  return { sql, bindings, warnings };
}
