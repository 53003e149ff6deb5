// Fetches the exact text of each row's sort keys, in hidden columns beside the query's own.

import type { Dialect } from '../../dialect.js';
import type { Expr, Item, Name } from '../../tree/nodes.js';
import type { PagingEngine } from '../engine.js';
import {
  dropHidden,
  hiddenColumnsOf,
  valueAt,
  type HiddenColumn,
} from '../shared/hidden-columns.js';
import { substitute } from './conditions.js';
import type { KeyTexts } from './ties.js';

interface KeyColumn {
  readonly value: Expr;
  readonly hidden: Name;
  /** The query's own column that holds the key, if there is one. */
  readonly own: Name | undefined;
}

/** Which of the engine's SQL fetches a key: `asText`, `shortcut` or `bytes`. */
type Route = 'text' | 'shortcut' | 'bytes';

/** How one statement fetches the keys. Another call may change the plan's routes while it runs. */
export interface KeyLayout {
  readonly routes: readonly Route[];
  readonly sortsWhole: boolean;
  /** The number of hidden columns, for a driver that returns arrays. */
  readonly hiddenCount: number;
}

export class KeyColumns {
  /**
   * The route of each key. A key moves to the shortcut after a page for which that would have
   * worked, unless the shortcut has ever failed for it.
   */
  routes: readonly Route[];
  /** Set once a key was so long that the engine must be told to sort by all of it. */
  sortsWhole = false;
  private readonly shortcutFailed = new Set<number>();

  constructor(
    private readonly keys: readonly KeyColumn[],
    private readonly engine: PagingEngine,
    private readonly dialect: Dialect,
  ) {
    this.routes = keys.map(() => 'text');
  }

  /** The part of a statement's cache key that comes from this class. */
  get mode(): string {
    return `${this.routes} ${this.sortsWhole}`;
  }

  /** The columns to add to the select list. */
  items(): Item[] {
    const { asText, shortcut, bytes } = this.engine;
    return this.keys.flatMap(({ value, hidden }, index) => {
      const sql = { text: asText, shortcut: shortcut?.sql, bytes: bytes?.sql }[this.routes[index]!];
      return sql ? [{ expr: substitute(sql, { K: value }), alias: hidden }] : [];
    });
  }

  /**
   * Returns each row's keys, and drops the hidden columns. Undefined if the rows must be fetched
   * again, because a key needs another route or a sort by its whole length.
   */
  take(rows: unknown[], { routes, sortsWhole, hiddenCount }: KeyLayout): KeyTexts[] | undefined {
    if (rows.length === 0) return [];
    const { longKeys, shortcut, bytes } = this.engine;
    const hidden = hiddenColumnsOf(rows[0]);
    const values = rows.map((): (string | null)[] => []);
    for (const [index, key] of this.keys.entries()) {
      const route = routes[index]!;
      const place =
        route === 'shortcut' && !shortcut!.sql
          ? { key: this.ownKey(key, rows[0])! }
          : this.placeOf(index, rows[0], hidden);
      for (let at = 0; at < rows.length; at++) {
        const value = valueAt(rows[at], place);
        const text = value === null ? null : this.textOf(value, route);
        if (text === undefined || (text && route !== 'bytes' && bytes?.isNeeded(text))) {
          this.shortcutFailed.add(index);
          this.reroute(index, text === undefined ? 'text' : 'bytes');
          return undefined;
        }
        if (longKeys && !sortsWhole && text && text.length > longKeys.length) {
          this.sortsWhole = true;
          return undefined;
        }
        values[at]!.push(text);
      }
      if (route === 'text' && this.shortcutWouldWork(index, rows, values)) {
        this.reroute(index, 'shortcut');
      }
    }
    if (Array.isArray(rows[0])) for (const row of rows as unknown[][]) row.length -= hiddenCount;
    else dropHidden(rows, this.dialect, hidden);
    return values;
  }

  private reroute(index: number, route: Route): void {
    this.routes = this.routes.with(index, route);
  }

  private textOf(value: unknown, route: Route): string | undefined {
    const { shortcut, bytes } = this.engine;
    if (route === 'shortcut') return shortcut!.textOf(value);
    // SQLite gives a float as a number, which must have the same text by every route.
    if (typeof value === 'number') return shortcut?.textOf(value) ?? String(value);
    return route === 'bytes' ? bytes!.textOf(String(value)) : String(value);
  }

  private placeOf(index: number, row: unknown, hidden: readonly HiddenColumn[]): HiddenColumn {
    if (Array.isArray(row)) return { key: String(row.length - this.keys.length + index) };
    return hidden.find(({ key }) => key.toLowerCase().endsWith(this.keys[index]!.hidden.key))!;
  }

  private ownKey({ own }: KeyColumn, row: unknown): string | undefined {
    return own && Object.keys(row as object).find((key) => key.toLowerCase() === own.key);
  }

  private shortcutWouldWork(
    index: number,
    rows: readonly unknown[],
    values: readonly KeyTexts[],
  ): boolean {
    const { shortcut } = this.engine;
    if (!shortcut || this.shortcutFailed.has(index)) return false;
    const key = this.ownKey(this.keys[index]!, rows[0]);
    const texts = values.map((each) => each[index]);
    const gives = (text: string, at: number): boolean =>
      text === shortcut.textOf(shortcut.sql ? text.slice(1) : key && valueAt(rows[at], { key }));
    return (
      texts.some((text) => text !== null) &&
      texts.every((text, at) => text === null || gives(text!, at))
    );
  }
}
