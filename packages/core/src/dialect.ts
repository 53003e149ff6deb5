// What the ROWNUM rules need to know of an engine. Each engine fills it in, in
// `engines/<name>/dialect.ts`.

/** How a dialect quotes and comments, beyond `'text'`, `"name"`, `--` and block comments. */
export interface Syntax {
  readonly backticks?: boolean;
  readonly bracketNames?: boolean;
  /** Backslash escapes, strings in double quotes, `#` comments, `||` as OR. */
  readonly mysql?: boolean;
  /** Dollar quotes, E strings, the `?` operators, and names whose case counts when quoted. */
  readonly postgres?: boolean;
  readonly nestedComments?: boolean;
  /** `q'[text]'`, `(+)`, CONNECT BY, and the rest of Oracle's own grammar. */
  readonly oracle?: boolean;
}

export const ORACLE_SYNTAX: Syntax = { oracle: true };

/** `?` stands alone. The others are followed by the value's number, counted from 1. */
export type Placeholder = '?' | '$' | ':' | '@' | '@p';

/** How the engine limits rows. */
interface Limits {
  /** `limit` has only LIMIT; `fetch` has FETCH too; `top` has TOP, and FETCH after ORDER BY. */
  readonly style: 'limit' | 'fetch' | 'top';
  /** A LIMIT of all rows. Such an engine needs one for OFFSET, and to honour a view's sort. */
  readonly allRows?: string;
  /** LIMIT is an error directly under IN, ANY and ALL. */
  readonly refusedUnderIn?: boolean;
  /** An unsorted view's LIMIT may be moved out past its reader's sort, unless it has an OFFSET. */
  readonly liftedFromViews?: boolean;
  /** Given if LIMIT takes any expression: the functions that turn a bound into a row count. */
  readonly computed?: {
    readonly least: string;
    readonly greatest: string;
    readonly wholeBy: 'floor' | 'cast';
  };
  /** A branch of a set operation can be sorted and limited within parentheses. */
  readonly inBranches?: boolean;
}

/** What an inline view can do. */
interface Views {
  /** Whether a view's order reaches its reader: always, in practice, or not reliably. */
  readonly order: 'kept' | 'usual' | 'lost';
  /** What becomes of two columns with one name. */
  readonly repeatedNames: 'kept' | 'renamed' | 'refused';
  /** Each column of a view must have a name. */
  readonly needColumnNames?: boolean;
  /** A view cannot refer to the row of an enclosing query. */
  readonly uncorrelated?: boolean;
  /** One with a WITH that reads an enclosing query's row keeps its first rows, if it is merged. */
  readonly staleCtes?: boolean;
  /** WITH stands only at the start of a statement. */
  readonly noNestedWith?: boolean;
}

/** How rows get their numbers. */
interface Numbering {
  /** A function that counts accepted rows, in WHERE too. */
  readonly counterFunction?: string;
  /** Rows are numbered as they are read, so a LIMIT beside the numbering still stops early. */
  readonly streams?: boolean;
  /** `row_number() over ()` follows the scan, whatever the same block's ORDER BY is. */
  readonly ignoresSort?: boolean;
  /** The ORDER BY for rows as they arrive, where a window must have one. */
  readonly arrivalOrder?: string;
  /** Even `OVER ()` shuffles the rows of its block. */
  readonly windowsShuffle?: boolean;
}

/** How numbers are kept exact. */
interface Numbers {
  /** The type that drivers return as a JavaScript number. */
  readonly integerType: string;
  /** Multiplying by this makes the division that follows exact. */
  readonly exactOne: string;
  /** The type that a bind needs to hold a fraction beside an integer. */
  readonly bindType?: string;
}

/** How a row is identified, and how it is passed whole through a view. */
interface Rows {
  /** A whole row can travel as one value, and be opened again with LATERAL. */
  readonly wholeValues?: boolean;
  /** Columns that identify a row of any ordinary table. */
  readonly identity?: readonly string[];
  /** The `identity` column by which rows are fetched directly, as in `ctid = ANY (array)`. */
  readonly address?: string;
  /** Columns that a table has and `*` leaves out. */
  readonly systemColumns?: readonly string[];
}

/** Which rows FOR UPDATE locks. */
interface Locks {
  /** FOR UPDATE locks the rows that a block returns, and is an error beside a window function. */
  readonly onReturnedRows?: boolean;
  /** FOR UPDATE does not reach the tables inside a view. */
  readonly skipViews?: boolean;
  /** The table hint that stands for FOR UPDATE. */
  readonly hint?: string;
}

/** How a recursive CTE is written and run. */
interface Recursion {
  /** Spelled WITH RECURSIVE. */
  readonly keyword: boolean;
  /** A CTE can be marked MATERIALIZED. */
  readonly materialized?: boolean;
  /** A CTE is evaluated anew for each use, so ties in it may be numbered differently. */
  readonly rereadsCtes?: boolean;
  /** A step may hold no subquery. */
  readonly noSubqueries?: boolean;
  /** Joining each step to a CTE scans all of it, so steps must index into arrays. */
  readonly stepsThroughArrays?: boolean;
  /** The server may end a long recursion early without an error. */
  readonly mayStopSilently?: boolean;
  /** The optimizer hint that lifts the cap on steps. */
  readonly uncapHint?: string;
  /** The entry of an OPTION clause that lifts the cap on steps. */
  readonly uncapOption?: string;
}

/** How UPDATE and DELETE find their rows. */
interface Writes {
  /** A write is limited by a subquery of row identities, by LIMIT, or by TOP. */
  readonly style: 'subquery' | 'limit' | 'top';
  /** What a subquery sees of the write's own table, if not its rows as they were. */
  readonly ownTable?: 'written' | 'refused';
}

/** What an engine can do and how it is spelled. Rules ask for these, never for an engine's name. */
export interface Dialect {
  /** The engine's name in messages. No two engines have the same. */
  readonly title: string;
  /** The dialect whose SQL it speaks. If that one is asked for and this one is detected, this one is used. */
  readonly variantOf?: string;
  /** Ends the message of a refusal that another dialect would not make. */
  readonly advice?: string;
  readonly syntax: Syntax;
  /** The placeholder of the engine's usual driver. */
  readonly placeholder: Placeholder;
  /** The opening and closing quote of a name. */
  readonly quotes: readonly [string, string];
  /** An unnamed result column is named after its SQL text. We keep this many characters of it. */
  readonly textNameLength?: number;
  /** ROWNUM is the engine's own, and there is nothing to lower. */
  readonly nativeRownum?: boolean;

  readonly limits: Limits;
  readonly views: Views;
  readonly numbering: Numbering;
  readonly numbers: Numbers;
  readonly rows: Rows;
  readonly locks: Locks;
  readonly recursion: Recursion;
  readonly writes: Writes;
}

export function quoteName(name: string, { quotes: [open, close] }: Dialect): string {
  return open + name.replaceAll(close, close + close) + close;
}
