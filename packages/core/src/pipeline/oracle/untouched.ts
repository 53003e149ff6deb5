// Makes an `Executable` of a statement that needs no porting, as on Oracle itself.

import { ORACLE_SYNTAX, type Placeholder } from '../../dialect.js';
import { valuesIn, type Given } from '../../oracle/values/inputs.js';
import { Bindings } from '../../print/bindings.js';
import { tokenize } from '../../read/tokens.js';
import { applyEdits } from '../rownum/native-edits.js';
import type { Executable } from './porter.js';

const VERBS = ['insert', 'update', 'delete', 'merge'] as const;

/** For Oracle itself: the text as it is, but for placeholders that the driver would not take. */
export function untouched(text: string, given: Given, style: Placeholder): Executable {
  const tokens = [...tokenize(text, ORACLE_SYNTAX)];
  const placeholders = tokens.filter(({ type }) => type === 'placeholder');
  const values = valuesIn(given, placeholders, []);
  const bindings = new Bindings(style);
  const edits = placeholders.map(({ at, text: written }, slot) => {
    const own = bindings.placeholder(slot, values[slot]);
    return { at, length: written.length, text: written.startsWith(style) ? written : own };
  });
  const verb = VERBS.find((each) => each === tokens[0]?.word) ?? 'select';
  return unported(verb, applyEdits(text, edits), bindings.values);
}

/** A statement that the porter has found out nothing about. */
export function unported(verb: Executable['verb'], sql: string, bindings: unknown[]): Executable {
  return {
    sql,
    bindings,
    warnings: [],
    verb,
    starred: [],
    hasUnknownNames: false,
    hasWidthCheck: false,
    locksRows: false,
  };
}
