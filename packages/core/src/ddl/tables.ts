// CREATE TABLE, DROP TABLE, TRUNCATE, RENAME and COMMENT, and the step by which any table is changed.

import {
  allConstraints,
  type ColumnDefinition,
  type TableDefinition,
} from '../oracle/definitions.js';
import { isLowerCase, markedName, type ConstraintDefinition } from '../oracle/marks.js';
import { portQuery } from '../oracle/queries/query.js';
import { parseQuery, type Fragment } from '../oracle/read/fragments.js';
import { exactName } from '../oracle/read/template.js';
import { Scope } from '../oracle/resolve/scope.js';
import { portStatement } from '../oracle/statement.js';
import { tableSchemaOf } from '../oracle/table-schema.js';
import { isBlankPadded } from '../oracle/types.js';
import { table as tableSource } from '../tree/build.js';
import { addColumns, findColumn, identitySequence, withColumn } from './columns.js';
import { addConstraints, refersTo, withDisabled, withoutConstraints } from './constraints.js';
import { enforced } from './enforcement.js';
import { portFor, printQuery } from './fragments.js';
import type { Migration } from './migration.js';
import { withParentTypes } from './parent-types.js';
import { words } from './print.js';
import { ANY_TEXT, typesOfQuery } from './query-types.js';
import type { ColumnSpec, CreateTable } from './read/syntax.js';

export function createTable(migration: Migration, statement: CreateTable): void {
  const { name, query } = statement;
  if (!migration.claim(name, statement.isOptional)) return;
  const { ddl } = migration;
  const empty: TableDefinition = {
    name: migration.newName(name),
    mark: { quoted: isLowerCase(name) || undefined },
    columns: [],
    constraints: [],
    indexes: [],
    triggers: [],
  };
  migration.keep(empty.name, undefined);
  const columns = query
    ? columnsOfQuery(migration, query, statement.columns)
    : withParentTypes(migration, empty, statement);
  const declared = addConstraints(
    migration,
    addColumns(migration, empty, columns),
    statement.constraints,
  );
  const table = enforced(migration, declared);
  if (statement.hasBoundedPartitions) {
    migration.warn(
      `${name} is made with no partitions, so it also takes a row that fits none of them.`,
    );
  }
  migration.run(ddl.createTable(table), ddl.dropTable(table));
  migration.keep(table.name, table);
  if (query) copyRows(migration, table, query);
}

/** A column that is selected as it is keeps its type and its NOT NULL. */
function columnsOfQuery(
  migration: Migration,
  query: Fragment,
  listed: readonly ColumnSpec[],
): ColumnSpec[] {
  const port = portFor(migration);
  const written = parseQuery(query);
  const ported = portQuery(written, new Scope(port));
  const { columns, isComplete } = ported;
  const types = typesOfQuery(port, written, ported);
  if (isComplete && listed.length > 0 && listed.length !== columns.length) {
    throw migration.rejection(1730, 'The query must have as many columns as the list.');
  }
  const specs = columns.map(({ name, value }, index): ColumnSpec => {
    const { origin, nullable } = value;
    const isRequired =
      written.kind === 'select' &&
      !nullable &&
      !!origin &&
      (!origin.column.mark || !!origin.column.mark.notNull);
    const own = { name, at: query.at, ...listed[index] };
    return {
      ...own,
      type: types[index],
      isChar: value.isChar && !isBlankPadded(types[index]),
      notNull: own.notNull ?? (isRequired ? {} : undefined),
    };
  });
  for (const { name, type } of specs) {
    if (type !== ANY_TEXT) continue;
    migration.warn(
      `The computed column ${name} takes 4000 bytes, where Oracle may take fewer. CAST it to the length that you want.`,
    );
  }
  if (isComplete && specs.every(({ type }) => type)) return specs;
  if (!isComplete && migration.task.isComplete) {
    throw migration.rejection(942, 'A table of this query does not exist.', query.at);
  }
  const message =
    "The types of this query's columns must be known. Pass the schema, or CAST each column.";
  throw port.refusal('NEEDS_COLUMN_LIST', message, query.at);
}

function copyRows(migration: Migration, table: TableDefinition, query: Fragment): void {
  const port = portFor(migration, tableSchemaOf(table));
  const target = tableSource(exactName(table.name));
  const columns = table.columns.map(({ name }) => exactName(name));
  const insert = portStatement(
    { verb: 'insert', target, columns, rows: [], query: parseQuery(query), returning: [] },
    port,
  );
  const sql = printQuery(migration, port, insert.query);
  const { settings } = port.found;
  migration.run([words(settings.size > 0 && port.engine.prefix?.(settings), sql)]);
}

/** Has the engine turn a table into another, and notes the outcome. */
export function changeTable(
  migration: Migration,
  before: TableDefinition,
  wanted: TableDefinition,
): void {
  const { ddl } = migration;
  const after = enforced(migration, wanted, before);
  const children = migration.childrenOf(before);
  const isRetyped = ({ name, storage }: ColumnDefinition): boolean =>
    before.columns.some((old) => old.name === name && old.storage !== storage);
  if (after.columns.some(isRetyped)) migration.retyped.add(markedName(before));
  const settled = {
    ...after,
    columns: after.columns.map((each) => ({ ...each, formerName: undefined })),
  };
  migration.run(
    ddl.alterTable(before, after, children),
    before.isPartial || !ddl.commitsAtOnce ? undefined : ddl.alterTable(settled, before, children),
  );
  migration.keep(before.name, settled);
}

/** Drops or disables the other tables' foreign keys to a key, or with no key to the whole table. With no CASCADE, it throws that error instead. */
export function releaseChildren(
  migration: Migration,
  table: TableDefinition,
  key: ConstraintDefinition | undefined,
  action: 'drop' | 'disable',
  unlessCascaded: Error | undefined,
): void {
  const refers = refersTo(table, key);
  for (const child of migration.childrenOf(table)) {
    const references = (action === 'drop' ? allConstraints(child) : child.constraints).filter(
      refers,
    );
    if (references.length === 0) continue;
    if (unlessCascaded) throw unlessCascaded;
    changeTable(
      migration,
      child,
      action === 'drop'
        ? withoutConstraints(child, refers)
        : references.reduce(withDisabled, child),
    );
  }
}

export function dropTable(migration: Migration, table: TableDefinition, cascades: boolean): void {
  const { ddl } = migration;
  const message = `Other tables have foreign keys to ${table.name.toUpperCase()}. Add CASCADE CONSTRAINTS.`;
  releaseChildren(
    migration,
    table,
    undefined,
    'drop',
    cascades ? undefined : migration.rejection(2449, message),
  );
  // With no schema the children are not known, so the engine must find them.
  migration.run(ddl.dropTable(table, cascades && !migration.task.isComplete));
  dropIdentities(migration, table.columns);
  migration.keep(table.name, undefined);
}

export function dropIdentities(migration: Migration, columns: TableDefinition['columns']): void {
  for (const name of columns.flatMap((each) => identitySequence(each) ?? [])) {
    migration.run(migration.ddl.sequences.drop({ name }));
  }
}

export function truncate(migration: Migration, table: TableDefinition): void {
  const { print, ddl } = migration;
  const children = migration.childrenOf(table);
  for (const child of children) {
    for (const { columns } of child.constraints.filter(refersTo(table))) {
      migration.probes.push({
        rows: `${print.name(child.name)} where ${columns.map((each) => `${print.name(each)} is not null`).join(' and ')}`,
        errorNum: 2266,
        message: `Rows of ${child.name.toUpperCase()} refer to ${table.name.toUpperCase()}, so it cannot be truncated.`,
      });
    }
  }
  // No engine truncates a table that another refers to.
  const verb = children.length > 0 || ddl.rebuildsTables ? 'delete from' : 'truncate table';
  migration.run([`${verb} ${print.name(table.name)}`]);
}

type Parent = NonNullable<ConstraintDefinition['parent']>;

/** Changes what those of the constraints that refer to the table say of it. */
function withParent(
  constraints: readonly ConstraintDefinition[],
  table: TableDefinition,
  change: (parent: Parent) => Parent,
): ConstraintDefinition[] {
  const refers = refersTo(table);
  return constraints.map((each) =>
    refers(each) ? { ...each, parent: change(each.parent!) } : each,
  );
}

/** Makes the other tables' foreign keys follow a renaming. The engine does so by itself for those that it enforces. */
export function renameInChildren(
  migration: Migration,
  table: TableDefinition,
  change: (parent: Parent) => Parent,
): void {
  for (const child of migration.childrenOf(table)) {
    const { name, mark } = child;
    if (mark?.disabled?.some(refersTo(table))) {
      const disabled = withParent(mark.disabled, table, change);
      changeTable(migration, child, { ...child, mark: { ...mark, disabled } });
    }
    const current = migration.table(name);
    migration.keep(name, {
      ...current,
      constraints: withParent(current.constraints, table, change),
    });
  }
}

export function renameTable(migration: Migration, table: TableDefinition, to: string): void {
  migration.claim(to);
  const { print } = migration;
  const name = migration.newName(to);
  const rename = (from: string, other: string): string[] => [
    `alter table ${print.name(from)} rename to ${print.name(other)}`,
  ];
  const change = (parent: Parent): Parent => ({ ...parent, table: name });
  renameInChildren(migration, table, change);
  migration.run(rename(table.name, name), rename(name, table.name));
  const renamed = { ...table, name, constraints: withParent(table.constraints, table, change) };
  migration.keep(table.name, renamed);
  if (!table.mark) return;
  // What we have added under a name that holds the table's must make way for a new table of the old name.
  const disabled = table.mark.disabled && withParent(table.mark.disabled, table, change);
  const mark = { ...table.mark, quoted: isLowerCase(to) || undefined, disabled };
  changeTable(migration, renamed, { ...renamed, mark });
}

export function comment(
  migration: Migration,
  table: TableDefinition,
  column: string | undefined,
  text: string,
): void {
  const own = column === undefined ? undefined : findColumn(migration, table, column);
  if (!migration.ddl.keepsComments) return;
  // The comment shares its place in the catalog with the mark, which must not be lost.
  migration.needWhole(table);
  const changed = own
    ? withColumn(table, own.name, { ...own, comment: text })
    : { ...table, comment: text };
  migration.run(migration.ddl.alterTable(table, changed, []));
  migration.keep(table.name, changed);
}
