// Name resolution: the tables and columns that a block can read.

import { column } from '../../tree/build.js';
import type { Column, Expr, Name, Source } from '../../tree/nodes.js';
import { noteZone } from '../operations/differences.js';
import type { Context, Port } from '../port.js';
import { oracleName } from '../read/parts.js';
import type { TableSchema } from '../schema.js';
import { nullable, type Value } from '../values/value.js';
import { usualSpelling } from './tables.js';

/** A column that a block can read. `name` is Oracle's. */
export interface Field {
  readonly name: string;
  readonly value: Value;
}

/** What a query is known to return, as far as its reader needs it. */
export interface Shape {
  /** False when it has a `*` whose columns are not known. */
  readonly isComplete: boolean;
  readonly isSingleRow: boolean;
  /** Sets of columns that no two rows share, by their names in lower case. */
  readonly keys: readonly (readonly string[])[];
  /** For a set operation on single rows: those rows. */
  readonly rows?: readonly (readonly Value[])[];
}

/** One table or view of a FROM clause. */
export class Relation {
  /** An outer join may give it no row. */
  isOptional = false;
  private readonly byKey: ReadonlyMap<string, Field[]>;

  constructor(
    /** `key` qualifies its columns in Oracle's SQL, and `alias` in the ported SQL. */
    readonly key: string | undefined,
    readonly alias: Name,
    readonly fields: readonly Field[],
    readonly shape: Shape,
    readonly rowid: () => Value,
    readonly table?: TableSchema,
  ) {
    this.byKey = Map.groupBy(fields, ({ name }) => name.toLowerCase());
  }

  field(name: Name): Field | undefined {
    const named = this.byKey.get(name.key);
    return named && (named.find((each) => each.name === oracleName(name)) ?? named[0]);
  }
}

/** A CTE, as its readers see it. */
export interface Defined {
  readonly name: Name;
  relationAs(key: string, alias: Name): Relation;
}

export interface Found {
  readonly scope: Scope;
  /** Undefined when only the schema could tell which it is. */
  readonly relation?: Relation;
  readonly field?: Field;
}

/** Overrides how an expression is ported, or returns undefined to have it ported as usual. */
export type Intercept = (expr: Expr, scope: Scope) => Value | undefined;

/** What the names in one block mean. Its collections are filled as FROM is read, and its copies share them. */
export class Scope {
  readonly relations: Relation[] = [];
  /**
   * The columns that USING and NATURAL merge, each `beside` a table of its join. `mergedAway` has
   * the originals.
   */
  readonly merged: (Field & { readonly beside?: Relation })[] = [];
  readonly mergedAway = new Set<Field>();
  /** The joins by USING or NATURAL whose tables' columns are not known. */
  readonly unlistedJoins: Source[] = [];
  /** The columns that cannot be NULL in a row that passes WHERE. */
  readonly present = new Set<Field>();
  /** The block's different windows, as they were written. */
  readonly windows: Expr[] = [];
  readonly ctes = new Map<string, Defined>();
  /**
   * True in the clauses after WHERE, where an aggregate is this block's. In WHERE it is an outer
   * block's.
   */
  readonly isPastWhere: boolean = false;
  /** Ports what has a meaning of its own here, such as LEVEL or an alias in ORDER BY. */
  readonly intercept: Intercept | undefined;
  /**
   * Passes a column of this block through a view that we added, such as a layer or a hierarchy's
   * walk.
   */
  readonly carry: ((value: Value) => Value) | undefined;

  constructor(
    readonly port: Port,
    readonly outer?: Scope,
  ) {}

  /** The same block, as one of its clauses or subtrees sees it. */
  with(changes: Partial<Pick<Scope, 'port' | 'isPastWhere' | 'intercept' | 'carry'>>): Scope {
    return Object.assign(Object.create(Scope.prototype), this, changes);
  }

  withContext(changes: Partial<Context>): Scope {
    return this.with({ port: this.port.with(changes) });
  }

  at(at: number | undefined): Scope {
    return at === undefined || at === this.port.at ? this : this.withContext({ at });
  }

  cte(key: string): Defined | undefined {
    return this.ctes.get(key) ?? this.outer?.cte(key);
  }

  /**
   * Whether this block or an outer one uses the alias. Reusing it would hide columns that we may
   * have to qualify.
   */
  hasAlias(key: string): boolean {
    return this.relations.some(({ alias }) => alias.key === key) || !!this.outer?.hasAlias(key);
  }

  get seesRows(): boolean {
    return this.relations.length > 0 || !!this.outer?.seesRows;
  }

  named(path: readonly Name[]): Relation[] {
    return path.length === 0
      ? this.relations
      : this.relations.filter(({ key }) => key === path.at(-1)!.key);
  }

  find({ path, name }: Pick<Column, 'path' | 'name'>): Found | undefined {
    const merged =
      path.length === 0 && this.merged.find((each) => each.name.toLowerCase() === name.key);
    if (merged) return { scope: this, field: merged };
    const candidates = this.named(path);
    const owners = candidates.filter((each) => each.field(name));
    if (owners.length > 1) {
      throw this.port.refusal(
        'UNREADABLE_SQL',
        `${oracleName(name)} is a column of more than one table here. Qualify it.`,
        name.at,
      );
    }
    if (owners[0]) return { scope: this, relation: owners[0], field: owners[0].field(name) };
    const open = candidates.filter(({ shape }) => !shape.isComplete);
    if (open.length === 0) return this.outer?.find({ path, name });
    const isSure = open.length === 1 && (path.length > 0 || !this.outer?.seesRows);
    return { scope: this, relation: isSure ? open[0] : undefined };
  }

  valueOf(field: Field, relation?: Relation): Value {
    noteZone(this.port, field.value);
    const mayBeNull = !this.present.has(field) && (field.value.nullable || !!relation?.isOptional);
    return this.carried({ ...field.value, nullable: mayBeNull });
  }

  /** The table's columns behind a `*` with this qualifier. A bare `*` has the merged ones apart. */
  starredFields({ fields }: Relation, path: readonly Name[]): readonly Field[] {
    return path.length > 0 ? fields : fields.filter((field) => !this.mergedAway.has(field));
  }

  carried(value: Value): Value {
    return this.carry?.(value) ?? value;
  }

  /** A name that is nowhere to be found is left for the engine to report. */
  column(reference: Column): Value {
    const { port } = this;
    const found = this.find(reference);
    if (found?.field) return found.scope.valueOf(found.field, found.relation);
    port.found.hasUnknownNames ||= !found;
    const qualifier =
      found?.relation?.alias ??
      (reference.path.length > 0 ? this.aliasOf(reference.path) : undefined);
    const spelling = usualSpelling(reference.name);
    const name = port.name(spelling);
    // SQLite would take an unknown "name" for a string.
    const bare = port.dialect.syntax.backticks
      ? { ...name, text: `\`${spelling.replaceAll('`', '``')}\`` }
      : name;
    const value = nullable('unknown', column(qualifier, qualifier ? name : bare));
    return found ? found.scope.carried(value) : value;
  }

  aliasOf(path: readonly Name[]): Name | undefined {
    return this.named(path)[0]?.alias ?? this.outer?.aliasOf(path);
  }
}
