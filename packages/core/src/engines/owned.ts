// Finds the engine that opens a URL. Only the driver and the command load this file.

import type { Opener } from '../session/owned/raw.js';
import { OPENERS } from './generated/openers.js';

const openers: Opener[] = Object.values(OPENERS);

/** @internal What the URLs look like, for a message. */
export const URL_FORMS = `${openers.map(({ urlForms }) => urlForms).join(', ')}, with any of / ? # in a password percent-encoded`;

export function openerOf(url: string): Opener | undefined {
  return openers.find(({ takesUrl }) => takesUrl(url));
}
