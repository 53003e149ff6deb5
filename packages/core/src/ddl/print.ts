// Spells columns, constraints and indexes as all engines do, and compares two states of a table.

import { quoteName, type Dialect } from '../dialect.js';
import type {
  ColumnDefinition,
  IndexDefinition,
  TableDefinition,
  TriggerDefinition,
} from '../oracle/definitions.js';
import type { ConstraintDefinition } from '../oracle/marks.js';
import { tokenize, type Token } from '../read/tokens.js';

export class DdlPrinter {
  constructor(private readonly dialect: Dialect) {}

  readonly name = (name: string): string => quoteName(name, this.dialect);

  names(names: readonly string[]): string {
    return `(${names.map(this.name).join(', ')})`;
  }

  /** All that follows a column's name. `kept` says how a generated column is stored. */
  column(column: ColumnDefinition, kept: 'stored' | 'virtual'): string {
    const { storage, generated, notNull, options } = column;
    return words(
      storage,
      generated &&
        `generated always as (${generated}) ${/\b(?:stored|persistent)\b/i.test(options ?? '') ? '' : kept}`,
      notNull && 'not null',
      column.default && `default ${column.default}`,
      options,
    );
  }

  constraint({ name, kind, columns, condition, parent, options }: ConstraintDefinition): string {
    return words(
      `constraint ${this.name(name)} ${kind}`,
      condition ? `(${condition})` : this.names(columns),
      parent && `references ${this.name(parent.table)}`,
      !!parent?.columns.length && this.names(parent.columns),
      options,
    );
  }

  keys({ keys }: IndexDefinition): string {
    return `(${keys.map(({ sql, isDescending }) => words(sql, isDescending && 'desc')).join(', ')})`;
  }

  createIndex(table: string, index: IndexDefinition): string {
    return words(
      `create ${index.isUnique ? 'unique ' : ''}index ${this.name(index.name)}`,
      `on ${this.name(table)} ${this.keys(index)}`,
      index.where && `where ${index.where}`,
    );
  }

  createTable(name: string, elements: readonly string[], opening = ''): string {
    return `create table ${this.name(name)} (${opening}\n  ${elements.join(',\n  ')}\n)`;
  }

  /** The names among `columns` that a piece of the engine's SQL reads. */
  columnsIn(sql: string, columns: readonly { readonly name: string }[]): string[] {
    const read = new Set(this.namesIn(sql).map(([name]) => name));
    return columns.map(({ name }) => name).filter((name) => read.has(name.toLowerCase()));
  }

  renameIn(sql: string, from: string, to: string): string {
    return this.namesIn(sql)
      .filter(([name]) => name === from.toLowerCase())
      .reduceRight(
        (text, [, { at, text: old }]) =>
          text.slice(0, at) + this.name(to) + text.slice(at + old.length),
        sql,
      );
  }

  /** Each name that is no function's and no type's, in lower case. */
  private namesIn(sql: string): [string, Token][] {
    return [...tokenize(sql, this.dialect.syntax)].flatMap((token, index, all) => {
      const isColumn =
        all[index + 1]?.word !== '(' &&
        !/^(?:::|as|collate)$/.test(all[index - 1]?.word ?? '') &&
        all[index - 2]?.word !== 'extract';
      const name =
        token.type === 'quoted'
          ? unquoted(token.text).toLowerCase()
          : token.type === 'word' && token.word;
      return name && isColumn ? [[name, token]] : [];
    });
  }
}

export function unquoted(written: string): string {
  const closer = written.at(-1)!;
  return /^["`'[]/.test(written)
    ? written.slice(1, -1).replaceAll(closer + closer, closer)
    : written;
}

/** Joins the clauses that are there. */
export function words(...clauses: readonly (string | false | undefined)[]): string {
  return clauses
    .filter(Boolean)
    .map((each) => String(each).trim())
    .join(' ');
}

/** Compares plain data, in which a field that is false is as good as none. */
export function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (!a || !b || typeof a !== 'object' || typeof b !== 'object') return isUnset(a) && isUnset(b);
  if (Array.isArray(a) && Array.isArray(b) && a.length !== b.length) return false;
  return Object.keys({ ...a, ...b }).every((key) =>
    isSame(Reflect.get(a, key), Reflect.get(b, key)),
  );
}

const isUnset = (value: unknown): boolean => value === undefined || value === false;

/** WITH CHECK OPTION, which the stand-in for an invalid view cannot have. */
export function checksRows({ mark }: TableDefinition): boolean {
  return !!mark?.view?.checksRows && !mark.view.invalid;
}

export function setsNull({ options = '' }: { readonly options?: string }): boolean {
  return /on delete set null/i.test(options);
}

export interface Difference<Each> {
  readonly dropped: readonly Each[];
  readonly added: readonly Each[];
}

/** What ALTER TABLE must do. Constraints and indexes are matched by name, and never change in place. */
export interface TableDifference {
  readonly columns: Difference<ColumnDefinition> & {
    readonly changed: readonly (readonly [ColumnDefinition, ColumnDefinition])[];
  };
  readonly constraints: Difference<ConstraintDefinition>;
  readonly indexes: Difference<IndexDefinition>;
  readonly triggers: Difference<TriggerDefinition>;
  /** A primary or unique key that only has another name, which a foreign key may depend on. */
  readonly renamedKeys: readonly (readonly [ConstraintDefinition, ConstraintDefinition])[];
}

export function differenceOf(before: TableDefinition, after: TableDefinition): TableDifference {
  const formerOf = ({ name, formerName = name }: ColumnDefinition): ColumnDefinition | undefined =>
    before.columns.find((each) => each.name === formerName);
  const kept = new Set(after.columns.map(formerOf));
  const byName = <Each extends { name: string; kind?: string; options?: string }>(
    old: readonly Each[],
    now: readonly Each[],
  ): Difference<Each> => {
    const isIn = (all: readonly Each[]) => (one: Each) =>
      !all.some(
        (each) =>
          each.name === one.name && each.kind === one.kind && setsNull(each) === setsNull(one),
      );
    return { dropped: old.filter(isIn(now)), added: now.filter(isIn(old)) };
  };
  const { dropped, added } = byName(before.constraints, after.constraints);
  const renamedKeys = dropped.flatMap((old) => {
    const now =
      !old.parent &&
      !old.condition &&
      added.find((each) => isSame({ ...each, name: old.name }, old));
    return now ? [[old, now] as const] : [];
  });
  const isOther = (each: ConstraintDefinition): boolean => !renamedKeys.flat().includes(each);
  return {
    columns: {
      dropped: before.columns.filter((each) => !kept.has(each)),
      added: after.columns.filter((each) => !formerOf(each)),
      changed: after.columns.flatMap((now) => {
        const old = formerOf(now);
        return old && !isSame(old, now) ? [[old, now] as const] : [];
      }),
    },
    constraints: { dropped: dropped.filter(isOther), added: added.filter(isOther) },
    indexes: byName(before.indexes, after.indexes),
    triggers: byName(before.triggers, after.triggers),
    renamedKeys,
  };
}
