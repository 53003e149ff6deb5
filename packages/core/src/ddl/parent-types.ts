// A column of a foreign key may be declared with no type, and then takes its parent's.

import { allConstraints, type TableDefinition } from '../oracle/definitions.js';
import { declaredType } from '../oracle/marks.js';
import { findColumn } from './columns.js';
import { parentOf } from './constraints.js';
import type { Migration } from './migration.js';
import type { ColumnSpec, Elements } from './read/syntax.js';

export function withParentTypes(
  migration: Migration,
  table: TableDefinition,
  { columns, constraints }: Elements,
): ColumnSpec[] {
  return columns.map((column) => {
    const { name, at } = column;
    const reference = constraints.find((each) => each.parent && each.columns.includes(name));
    if (column.type || column.virtual || !reference) return column;
    const parent = parentOf(migration, table, reference.parent!.table, at);
    migration.needWhole(parent);
    // A table that refers to itself may get its key in this same statement.
    const own = parent === table ? { columns, constraints } : { columns: [], constraints: [] };
    const key =
      reference.parent!.columns ??
      [...allConstraints(parent), ...own.constraints].find(({ kind }) => kind === 'primary key')
        ?.columns;
    const source = key?.[reference.columns.indexOf(name)];
    if (!source) return column;
    const type =
      own.columns.find((each) => each.name === source)?.type ??
      declaredType(findColumn(migration, parent, source, at));
    return { ...column, type };
  });
}
