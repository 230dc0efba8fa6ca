// Controls, format characters (which include the direction overrides), line separators, halves of
// surrogate pairs, and the fillers that draw nothing.
const HIDDEN = /([\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\u115f\u1160\u3164\uffa0])/u;

export interface Piece {
  text: string;
  /** Whether `text` names a character that would otherwise be invisible or reorder the line. */
  spelled: boolean;
}

/** Splits evidence text so that every character can be seen. */
export function pieces(text: string, keepLines = false): Piece[] {
  return text
    .split(HIDDEN)
    .map((part, index) =>
      index % 2 === 0 || (keepLines && part === '\n')
        ? { text: part, spelled: false }
        : { text: `⟨U+${codePoint(part)}⟩`, spelled: true },
    )
    .filter((piece) => piece.text !== '');
}

/** The same as one string, for titles, labels and options. */
export function visible(text: string): string {
  return pieces(text)
    .map((piece) => piece.text)
    .join('');
}

function codePoint(character: string): string {
  return (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
}
