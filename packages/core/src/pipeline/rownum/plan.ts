// Does the part of lowering that needs no bind values: tokenizes, parses and prepares a text.

import type { Dialect, Placeholder, Syntax } from '../../dialect.js';
import { unlessRefused } from '../../errors.js';
import type { RownumWarning } from '../../options.js';
import type { Script } from '../../tree/nodes.js';
import { MAX_LENGTH, tooLarge } from '../../read/limits.js';
import { refuseOracleOnly, warnOfOracleText } from '../../read/oracle-only.js';
import { findSlots, type Slots } from '../../read/placeholders.js';
import {
  findCandidate,
  MARKER_WORD,
  mayOnlyUseAlias,
  mentionsRownum,
  refuseHiddenMarker,
} from '../../read/pseudocolumn.js';
import { readScript } from '../../read/statements.js';
import { tokenize, type Token } from '../../read/tokens.js';
import { Names } from '../../lower/names.js';
import { prepare, type Prepared } from '../../lower/prepare/index.js';
import { portIdioms } from '../../oracle/idioms.js';
import { nativeEdits, type Edit } from './native-edits.js';

/**
 * All that can be known of a text without its bind values. It holds no value, so it is safe to
 * cache.
 */
export interface Plan {
  readonly slots: Slots;
  /** Set when the text uses the pseudocolumn and must be lowered. */
  readonly prepared?: Prepared;
  /** Warnings about the text itself, whatever the values. */
  readonly warnings?: readonly RownumWarning[];
  /** The edits to make in a text that is not lowered. */
  readonly edits: readonly Edit[];
}

const DROP_BYTE_ORDER_MARK: Edit = { at: 0, length: 1, text: '' };

/** Makes the plan of a text. `style` is its one placeholder style, if that is known. */
export function makePlan(sql: string, dialect: Dialect, style: Placeholder | undefined): Plan {
  const { syntax, nativeRownum } = dialect;
  const mayLower = !nativeRownum && mentionsRownum(sql);
  if (mayLower && sql.length > MAX_LENGTH) refuseLarge(sql, syntax);

  const scan = (): Token[] => [...tokenize(sql, syntax)];
  const tokens = mayLower ? scan() : (unlessRefused(scan) ?? []);
  if (tokens.length > 0) refuseHiddenMarker(sql, tokens);
  const slots = findSlots(tokens, syntax, style);
  if (nativeRownum) return { slots, edits: nativeEdits(sql, tokens, slots, syntax) };
  // A builder may compile a condition by itself, which is no statement.
  const isFragment = tokens[0]?.word === MARKER_WORD;
  if (sql.length > MAX_LENGTH || isFragment || !findCandidate(tokens)) return { slots, edits: [] };

  const read = (): Script => {
    refuseOracleOnly(tokens);
    return readScript(sql, tokens, slots, syntax);
  };
  // An unreadable statement that defines an alias `rownum` is passed on unchanged. If it also uses
  // the pseudocolumn, the engine rejects it.
  const script = mayOnlyUseAlias(tokens) ? unlessRefused(read) : read();
  const prepared = script && prepare(script, dialect, Names.unusedIn(sql), portIdioms);
  const warnings = prepared && warnOfOracleText(sql, tokens, slots, syntax);
  return {
    slots,
    prepared,
    warnings,
    edits: sql.startsWith('\uFEFF') ? [DROP_BYTE_ORDER_MARK] : [],
  };
}

function refuseLarge(sql: string, syntax: Syntax): void {
  const candidate = findCandidate(tokenize(sql, syntax));
  const mayHaveAlias = /\bas\s+\W?rownum/i.test(sql) && mayOnlyUseAlias(tokenize(sql, syntax));
  if (candidate && !mayHaveAlias) throw tooLarge(candidate.at);
}
