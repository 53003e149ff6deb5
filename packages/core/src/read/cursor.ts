// The parser's position in the tokens, with its lookahead tests. Paging cursors are in
// `paging/keyset`.

import type { Syntax } from '../dialect.js';
import { Refusal } from '../errors.js';
import { text } from '../tree/build.js';
import type { Expr, Name, Query, Source, Text } from '../tree/nodes.js';
import { CLAUSE_WORDS, SET_OPERATORS, words } from './keywords.js';
import { MAX_DEPTH, tooDeep } from './limits.js';
import type { Slots } from './placeholders.js';
import { findCandidate } from './pseudocolumn.js';
import { CLOSERS, endOf, type Token } from './tokens.js';

const QUERY_STARTS = words('select with values');
const AFTER_PARENTHESISED_QUERY = SET_OPERATORS.union(words(') ; order limit offset fetch for'));
const WITH_OPTIONS = words('no data check cascaded local');

/** Maps the index of each opening bracket to the index of the bracket that closes it. */
function matchBrackets(tokens: readonly Token[]): Map<number, number> {
  const partners = new Map<number, number>();
  const open: number[] = [];
  const unbalanced = (token: Token): Refusal =>
    new Refusal(
      'UNBALANCED_SQL',
      `This "${token.text}" has no partner. Add one, or remove it.`,
      token.at,
    );
  tokens.forEach((token, index) => {
    if (token.word === '(' || token.word === '[') {
      if (open.push(index) > MAX_DEPTH) throw tooDeep(token.at);
    } else if (token.word === ')' || token.word === ']') {
      const opener = open.pop();
      if (opener === undefined || CLOSERS[tokens[opener]!.word] !== token.word) {
        throw unbalanced(token);
      }
      partners.set(opener, index);
    }
  });
  if (open.length > 0) throw unbalanced(tokens[open.at(-1)!]!);
  return partners;
}

/** Reads the syntax that only Oracle has. It is passed in, so that the builders do not load it. */
export interface Extension {
  /** Reads any clause that follows the last of an expression's `parts`, and adds it to them. */
  afterOperand(cursor: Cursor, parts: Expr[]): boolean;
  /** Reads the clauses between the arguments of a call and its OVER. */
  afterArguments(cursor: Cursor, name: string): Expr[];
  /** Reads any clause that makes another table out of an entry of FROM. */
  afterTable(cursor: Cursor, table: Source): Source;
}

export class Cursor {
  /** How many CTEs were read so far. */
  ctes = 0;
  /** The tokens that name a select list's items: aliases, and a bare ROWNUM. */
  readonly aliases = new Set<Token>();
  /** In this statement's opaque text, the word `rownum` can be the pseudocolumn. */
  hasOpaqueValues = false;
  /** VALUES has been seen in opaque text, so no later list is a list of column names. */
  isPastValues = false;
  #index = 0;
  #depth = 0;
  readonly #tokens: readonly Token[];
  readonly #readStatement: (cursor: Cursor) => Query;
  readonly #partners: Map<number, number>;
  readonly #end: Token;

  constructor(
    readonly sql: string,
    tokens: readonly Token[],
    readonly slots: Slots,
    readonly syntax: Syntax,
    /** The parser's entry, passed in so that the modules which it calls need not import it. */
    readStatement: (cursor: Cursor) => Query,
    readonly extension?: Extension,
  ) {
    this.#tokens = tokens;
    this.#readStatement = readStatement;
    this.#partners = matchBrackets(tokens);
    this.#end = { type: 'symbol', text: '', word: ';', at: sql.length };
  }

  get done(): boolean {
    return this.#index >= this.#tokens.length;
  }

  /** Past the last token, returns a semicolon. */
  peek(ahead = 0): Token {
    return this.#tokens[this.#index + ahead] ?? this.#end;
  }

  next(): Token {
    if (this.done) this.fail('more SQL');
    return this.#tokens[this.#index++]!;
  }

  /** Reads the next token as text that is printed as it was written. */
  nextText(): Text {
    return text(this.next().text);
  }

  at(word: string, ahead = 0): boolean {
    return this.peek(ahead).word === word;
  }

  /** At one of the words in the set. */
  atAny(allowed: ReadonlySet<string>, ahead = 0): boolean {
    return allowed.has(this.peek(ahead).word);
  }

  /** At a token that no clause reads past. */
  atCloser(ahead = 0): boolean {
    return this.at(')', ahead) || this.at(']', ahead) || this.at(';', ahead);
  }

  /** At the start of a clause, or of a join. */
  atClause(ahead = 0): boolean {
    const { word } = this.peek(ahead);
    if (word === 'with') return this.atAny(WITH_OPTIONS, ahead + 1);
    if (word === 'start') return this.at('with', ahead + 1);
    if (word === 'delete') return this.at('where', ahead + 1);
    if (word === 'left' || word === 'right') return !this.at('(', ahead + 1);
    return CLAUSE_WORDS.has(word);
  }

  /** Steps over these words, if they are what comes next. */
  take(...expected: string[]): boolean {
    if (!expected.every((word, ahead) => this.at(word, ahead))) return false;
    this.#index += expected.length;
    return true;
  }

  takeAll(allowed: ReadonlySet<string>): string[] {
    const taken: string[] = [];
    while (this.atAny(allowed)) taken.push(this.next().word);
    return taken;
  }

  expect(word: string): void {
    if (!this.take(word)) this.fail(`"${word.toUpperCase()}"`);
  }

  fail(expected: string): never {
    const cure = this.syntax.oracle
      ? 'If Oracle runs it, then the syntax here is not ported, so write it another way'
      : 'Correct the SQL, or move the part with ROWNUM into a plain subquery';
    const message = `Cannot read this statement: expected ${expected}. ${cure}.`;
    throw new Refusal('UNREADABLE_SQL', message, this.peek().at);
  }

  list<Entry>(read: () => Entry): Entry[] {
    const entries = [read()];
    while (this.take(',')) entries.push(read());
    return entries;
  }

  /** Counts a level of nesting, to refuse before the call stack runs out. */
  nested<Result>(read: () => Result): Result {
    if (++this.#depth > MAX_DEPTH) throw tooDeep(this.peek().at);
    const result = read();
    this.#depth--;
    return result;
  }

  inParentheses<Result>(read: () => Result): Result {
    this.expect('(');
    const result = this.nested(read);
    this.expect(')');
    return result;
  }

  listInParentheses<Entry>(read: () => Entry): Entry[] {
    return this.inParentheses(() => this.list(read));
  }

  /**
   * Reads the bracket that starts here with `read`. If that cannot parse it, and it has no ROWNUM
   * to lower, `fallBack` reads it again.
   */
  leniently<Result>(read: () => Result, fallBack: () => Result): Result {
    const [index, depth] = [this.#index, this.#depth];
    try {
      return read();
    } catch (error) {
      if (!(error instanceof Refusal) || error.code !== 'UNREADABLE_SQL') throw error;
      if (findCandidate(this.#tokens.slice(index, this.#partners.get(index)))) throw error;
      this.#index = index;
      this.#depth = depth;
      return fallBack();
    }
  }

  /** The next token and any symbols that touch it, which make one operator with a `?`. */
  operator(): string {
    const first = this.next();
    let written = first.text;
    const touches = (token: Token): boolean =>
      token.at === first.at + written.length && /^[-|#]+$/.test(token.word);
    while (first.text === '?' && touches(this.peek())) written += this.next().text;
    return written;
  }

  statement(): Query {
    return this.#readStatement(this);
  }

  /** At a parenthesis that holds a query, which `((SELECT 1) + 2)` does not. */
  atSubquery(ahead = 0): boolean {
    return this.at('(', ahead) && this.atQuery(ahead + 1);
  }

  /**
   * Like `atSubquery`, but false at the outer pair of `((SELECT 1))`, which may be an argument
   * list.
   */
  atOwnSubquery(): boolean {
    return this.atSubquery() && !this.#isDoubled(0);
  }

  /** The word before the parenthesis here, and before any that only repeat it. */
  wordBeforeBrackets(): string {
    let ahead = -1;
    while (this.#isDoubled(ahead)) ahead--;
    return this.peek(ahead).word;
  }

  #isDoubled(ahead: number): boolean {
    const [outer, inner] = [0, 1].map((step) => this.#partners.get(this.#index + ahead + step));
    return inner !== undefined && outer === inner + 1;
  }

  atQuery(ahead = 0): boolean {
    // Oracle's and MySQL's TABLE(...) is a function.
    if (this.at('table', ahead)) return this.atName(ahead + 1);
    if (!this.atSubquery(ahead)) return this.atAny(QUERY_STARTS, ahead);
    const after = this.#partners.get(this.#index + ahead)! + 1 - this.#index;
    return this.atAny(AFTER_PARENTHESISED_QUERY, after);
  }

  atName(ahead = 0): boolean {
    return this.peek(ahead).type === 'word' || this.peek(ahead).type === 'quoted';
  }

  name(): Name {
    if (!this.atName() && this.peek().type !== 'string') this.fail('a name');
    const { type, text: written, at } = this.next();
    if (type === 'word') return { text: written, key: written.toLowerCase(), at };
    const closer = written.at(-1)!;
    const unquoted = written.slice(1, -1).replaceAll(closer + closer, closer);
    return { text: written, key: this.syntax.postgres ? unquoted : unquoted.toLowerCase(), at };
  }

  names(): Name[] {
    return this.listInParentheses(() => this.name());
  }

  /** Reads `a.b.c`, and stops before the `.*` of `a.*`. */
  path(): Name[] {
    const path = [this.name()];
    while (this.at('.') && !this.at('*', 1) && this.take('.')) path.push(this.name());
    return path;
  }

  /** The source text from an offset to the end of the last token read. */
  textSince(at: number): string {
    return this.sql.slice(at, endOf(this.peek(-1)));
  }
}
