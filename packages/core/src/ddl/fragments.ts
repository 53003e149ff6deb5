// Ports the expressions and queries inside DDL. DDL takes no binds, so each constant is a literal.

import { mapReferences } from '../analyze/references.js';
import { Refusal } from '../errors.js';
import { Names } from '../lower/names.js';
import { preparePorted } from '../lower/prepare/index.js';
import type { TableDefinition } from '../oracle/definitions.js';
import type { DateCode } from '../oracle/engine.js';
import { portCondition } from '../oracle/expressions/conditions.js';
import { portValue } from '../oracle/expressions/values.js';
import { zeroPadded } from '../oracle/operations/texts.js';
import { Port } from '../oracle/port.js';
import { parseExpression, type Fragment } from '../oracle/read/fragments.js';
import { columnsIn, oracleName, someNode } from '../oracle/read/parts.js';
import { exactName } from '../oracle/read/template.js';
import { Scope } from '../oracle/resolve/scope.js';
import type { TableSchema } from '../oracle/schema.js';
import { tableSchemaOf } from '../oracle/table-schema.js';
import { quoted } from '../oracle/values/template.js';
import type { Value } from '../oracle/values/value.js';
import { portTarget, storable, targetColumnOf, type Target } from '../oracle/writes/target.js';
import { lowerPorted } from '../pipeline/oracle/plan.js';
import { printExpr } from '../print/expressions.js';
import { Printer } from '../print/printer.js';
import { cast, refuseLeftOver } from '../print/statement.js';
import { holds, plainName, table as tableSource } from '../tree/build.js';
import { Holds, type Expr, type Query } from '../tree/nodes.js';
import type { Migration } from './migration.js';

/** `own` is the table that is being defined, which hides any other of its name. `text` is SQL besides the statement's. */
export function portFor(
  migration: Migration,
  own?: TableSchema,
  text = '',
  engine = migration.task.engine,
): Port {
  const { task, schema: known } = migration;
  const schema = { ...known, tables: [...(own ? [own] : []), ...known.tables] };
  const inputs = { scalars: [], types: [], firsts: [], signature: '' };
  return new Port({ ...task, engine, schema, names: Names.unusedIn(task.text + text), inputs });
}

/** An index and a generated column take no function that depends on a setting, as the servers' own formatting does. */
function formatDateByParts(port: Port, date: Value, pattern: string): Expr {
  const { engine } = port;
  const parts = {
    YYYY: 'year',
    MM: 'month',
    DD: 'day',
    HH24: 'hour',
    MI: 'minute',
    SS: 'second',
  } as const;
  const codes = new Map(
    Object.entries(engine.dateCodes).map(([code, own]) => [own, parts[code as DateCode]]),
  );
  const pieces = pattern.split(new RegExp(`(${[...codes.keys()].join('|')})`)).filter(Boolean);
  const pieceOf = (piece: string): Expr => {
    const part = codes.get(piece);
    return part
      ? zeroPadded(port, engine.datePart(part, date), part === 'year' ? 4 : 2)
      : quoted(piece);
  };
  return engine.concat(pieces.map(pieceOf));
}

function printerFor({ ddl }: Migration, { binds, dialect }: Port): Printer {
  const printBind: Printer['bind'] = (bind) => {
    const value = binds.valuesFor([])[Number(bind.slot)];
    if (typeof value === 'string') return cast(ddl.string(value), bind.type);
    if (typeof value !== 'object' || value === null) {
      return cast(Number(value) < 0 ? `(${value})` : String(value), bind.type);
    }
    const message =
      "A definition cannot read Oracle's dictionary, or draw from a sequence here. Select that in the application.";
    throw new Refusal('UNSUPPORTED_SHAPE', message, bind.at);
  };
  return new Printer(dialect, printBind, refuseLeftOver);
}

/** Lowers a ported query's ROWNUM, and prints it. */
export function printQuery(migration: Migration, port: Port, query: Query): string {
  const { mistakes, settings, keys, differences } = port.found;
  const script = { statements: [preparePorted(query)], before: '', after: '' };
  const { dialect, names } = port.task;
  const prepared = {
    script,
    names,
    mistakes,
    isPorted: true,
    recurses: settings.has('deepRecursion'),
  };
  const plan = { port, prepared, keys: { ...keys, ...port.task.keys } };
  const lowered = lowerPorted(plan, port.binds.valuesFor([]), { dialect, style: '?' });
  for (const { code, message } of lowered.warnings) migration.warn(message, code);
  for (const message of differences) migration.warn(message, 'SCHEMA_DIFFERS');
  return printerFor(migration, port).script(lowered.script);
}

/** Ports expressions that read one row of a table: a default, a CHECK, an index's key, or a trigger's. */
export class RowExpressions {
  readonly scope: Scope;
  private readonly target: Target;

  /** A trigger reads its rows under `aliases`, and may use subqueries of ours, which a definition may not. */
  constructor(
    private readonly migration: Migration,
    private readonly table: TableDefinition,
    private readonly aliases?: readonly string[],
  ) {
    const { engine, ddl } = migration.task;
    const formatDate = (date: Value, pattern: string): Expr =>
      engine.storedDates
        ? engine.formatDate(date, pattern)
        : formatDateByParts(this.scope.port, date, pattern);
    const inDefinition = aliases ? engine : { ...engine, ...ddl.porting, formatDate };
    const port = portFor(
      migration,
      table.isPartial ? undefined : tableSchemaOf(table),
      '',
      inDefinition,
    );
    this.scope = new Scope(port.with({ isInline: !aliases, isSingleRow: true }));
    const [first] = (aliases ?? [undefined]).map((alias) =>
      portTarget(
        tableSource(exactName(table.name), alias ? plainName(alias) : undefined),
        this.scope,
      ),
    );
    this.target = first!;
  }

  value(written: Fragment | Expr): Value {
    return portValue(this.parsed(written), this.scope);
  }

  truth(written: Fragment | Expr): Expr {
    return portCondition(this.parsed(written), this.scope).expr;
  }

  /** A value, converted for storing in a column. */
  stored(written: Fragment | Expr, column: string): Expr {
    const { port } = this.scope;
    const slot = targetColumnOf(port, this.target, exactName(column));
    return storable(port, this.value(written), slot).expr;
  }

  print(expr: Expr): string {
    const { port } = this.scope;
    if (!this.aliases && holds(expr, Holds.subquery)) {
      throw port.lacks('This expression, in a definition,', 'Write it with simpler functions.');
    }
    if (
      port.engine.casesOnlyAscii !== this.migration.task.engine.casesOnlyAscii &&
      changesCase(expr)
    ) {
      this.migration.warn(
        `In the definition of ${this.table.name.toUpperCase()}, ${port.dialect.title}'s UPPER and LOWER change only the letters A to Z.`,
      );
    }
    const bare = this.aliases ? expr : mapReferences(expr, (each) => ({ ...each, path: [] }));
    return printExpr(bare, printerFor(this.migration, port));
  }

  private parsed(written: Fragment | Expr): Expr {
    const expr = 'kind' in written ? written : parseExpression(written);
    const { scope, table } = this;
    const unknown = columnsIn(expr).find(
      (each) =>
        !table.isPartial &&
        !scope.find(each) &&
        !/^(?:nextval|currval|user|uid|sys_guid)$/.test(each.name.key),
    );
    if (table.isPartial && holds(expr, Holds.column)) this.migration.warnOfGuess(table.name);
    if (!unknown) return expr;
    const message = `${table.name.toUpperCase()} has no column ${oracleName(unknown.name)}.`;
    throw this.migration.rejection(904, message, unknown.name.at);
  }
}

function changesCase(expr: Expr): boolean {
  return someNode(expr, (node) => node.kind === 'call' && /^(?:upper|lower)$/.test(node.name.word));
}
