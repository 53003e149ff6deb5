// A `Migration` is what one DDL statement becomes: the engine's statements, the checks that come
// before them, and the definitions as they are afterwards.

import { Refusal } from '../errors.js';
import type { RownumWarning, RownumWarningCode } from '../options.js';
import {
  allConstraints,
  named,
  type Definitions,
  type SequenceDefinition,
  type TableDefinition,
} from '../oracle/definitions.js';
import { markedName, nativeName } from '../oracle/marks.js';
import type { Task } from '../oracle/port.js';
import type { Schema } from '../oracle/schema.js';
import { tableSchemaOf } from '../oracle/table-schema.js';
import type { DdlEngine } from './engine.js';
import { DdlPrinter } from './print.js';

export interface DdlTask extends Omit<Task, 'names'> {
  readonly ddl: DdlEngine;
  readonly text: string;
  /** Those that the statement names, and the tables that have a foreign key to one of them. */
  readonly definitions: Definitions;
  /** The definitions were read from the database, so what they lack does not exist. */
  readonly isComplete: boolean;
  /** Makes the names that we generate differ from those of an earlier table of the same name. */
  readonly salt: string;
  /** The least and the greatest value of each column that has START WITH LIMIT VALUE. */
  readonly limits?: Readonly<Record<string, readonly (bigint | undefined)[]>>;
}

/** A statement, with those that undo it where the engine cannot roll DDL back. */
export interface Step {
  readonly sql: string;
  readonly undo?: readonly string[];
}

/** Rows of a table that forbid the change. */
export interface Probe {
  /** A FROM clause with its WHERE. */
  readonly rows: string;
  /** Oracle's error, or undefined if Oracle could make the change. */
  readonly errorNum?: number;
  readonly message: string;
}

export class Migration {
  readonly steps: Step[] = [];
  readonly probes: Probe[] = [];
  readonly warnings: RownumWarning[] = [];
  /** Oracle's number for a failure of this statement, by the number that it would have in a write. */
  readonly errorNumbers: Record<number, number> = {};
  /** Oracle's names of the tables in which a column gets another of the engine's types. */
  readonly retyped = new Set<string>();
  readonly ddl: DdlEngine;
  readonly print: DdlPrinter;
  tables: readonly TableDefinition[];
  sequences: readonly SequenceDefinition[];

  constructor(readonly task: DdlTask) {
    this.ddl = task.ddl;
    this.print = new DdlPrinter(task.dialect);
    ({ tables: this.tables, sequences: this.sequences } = task.definitions);
  }

  run(statements: readonly string[], undo?: readonly string[]): void {
    this.steps.push(...statements.map((sql, index) => ({ sql, undo: index ? undefined : undo })));
  }

  /** Oracle would reject the statement too, with this number. */
  rejection(errorNum: number, message: string, at = 0): Refusal {
    return new Refusal('INVALID_VALUE', message, at, errorNum);
  }

  lacks(what: string, wayOut: string, at = 0): Refusal {
    return new Refusal(
      'UNSUPPORTED_SHAPE',
      `${what} is not ported to ${this.task.dialect.title}. ${wayOut}`,
      at,
    );
  }

  warn(message: string, code: RownumWarningCode = 'NOT_ENFORCED'): void {
    if (!this.warnings.some((each) => each.message === message)) {
      this.warnings.push({ code, message });
    }
  }

  warnOfGuess(table: string): void {
    const message = `The types of the columns of ${table.toUpperCase()} are not known, and were guessed from their use. Pass the schema, or port this statement together with the script that makes that table.`;
    this.warn(message, 'GUESSED_TYPE');
  }

  /** The schema as the steps so far leave it. */
  get schema(): Schema {
    const { schema, definitions } = this.task;
    const [had, has] = [new Set(definitions.tables), new Set(this.tables)];
    const [gone, made] = [
      definitions.tables.filter((each) => !has.has(each)),
      this.tables.filter((each) => !had.has(each)),
    ];
    const replaced = new Set([...gone, ...made].map(({ name }) => name));
    const kept = (schema?.tables ?? []).filter(({ name }) => !replaced.has(name));
    return { ...schema, tables: [...made.map(tableSchemaOf), ...kept] };
  }

  /** The engine's spelling of a name that the statement gives to something new. */
  newName(name: string, at = 0): string {
    const { maxNameBytes } = this.ddl;
    if (new TextEncoder().encode(name).length <= maxNameBytes) return nativeName(name);
    throw this.lacks(`A name of more than ${maxNameBytes} bytes`, `Shorten ${name}.`, at);
  }

  findTable(name: string): TableDefinition | undefined {
    return named(this.tables, nativeName(name));
  }

  /** In Oracle `users` and `"users"` are two names, so a statement on the one must not find the other. */
  findObject(name: string): TableDefinition | undefined {
    const found = this.findTable(name);
    return found?.mark && markedName(found) !== name ? undefined : found;
  }

  /** With no schema, a table that is not known is taken to exist. */
  table(name: string, at = 0): TableDefinition {
    const table = this.findTable(name);
    if (table) return table;
    if (this.task.isComplete) {
      throw this.rejection(942, `The table or view ${name} does not exist.`, at);
    }
    return {
      name: nativeName(name),
      columns: [],
      constraints: [],
      indexes: [],
      triggers: [],
      isPartial: true,
    };
  }

  /** For a change that cannot be written without knowing all of the table. */
  needWhole({ name, isPartial }: TableDefinition): void {
    if (!isPartial) return;
    const message = `This statement depends on the definition of ${name.toUpperCase()}. Pass the schema, or port it together with the script that makes that table.`;
    throw new Refusal('NEEDS_COLUMN_LIST', message, 0);
  }

  /** Returns false if the name is taken and the statement has IF NOT EXISTS. */
  claim(name: string, isOptional = false): boolean {
    const other = this.findTable(name);
    if (!other && !named(this.sequences, name)) return true;
    if (other && !this.findObject(name)) {
      throw this.lacks(
        `A name that differs from ${markedName(other)} only in letter case`,
        'Choose another.',
      );
    }
    if (isOptional) return false;
    // A script that is only read may well make a table twice, in two files.
    if (!this.task.isComplete) return true;
    throw this.rejection(955, `The name ${name} is already used by an existing object.`);
  }

  /** The other tables that have a foreign key to this one, which may be disabled. */
  childrenOf({ name }: TableDefinition): TableDefinition[] {
    const refers = (each: TableDefinition): boolean =>
      allConstraints(each).some(({ parent }) => parent?.table.toLowerCase() === name.toLowerCase());
    return this.tables.filter((each) => each.name !== name && refers(each));
  }

  /** Notes what a table is from now on, or that it is gone. */
  keep(name: string, table: TableDefinition | undefined): void {
    const others = this.tables.filter((each) => each.name !== name && each.name !== table?.name);
    this.tables = table && !table.isPartial ? [...others, table] : others;
  }
}

/** Seven digits that are the same for the same parts, and most likely differ for others. */
export function hashOf(...parts: readonly unknown[]): string {
  let hash = 0x811c9dc5;
  for (const character of JSON.stringify(parts)) {
    hash = Math.imul(hash ^ character.codePointAt(0)!, 0x01000193);
  }
  return String((hash >>> 0) % 1e7).padStart(7, '0');
}
