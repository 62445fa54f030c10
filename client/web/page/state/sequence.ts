// Finds the letters of a sequence in a text or a file. The server expands and checks them.

/** Decodes UTF-8, or UTF-16, which shows by its mark or by the zero beside an ASCII character. */
export function textFrom(bytes: Uint8Array): string {
  const [first, second] = bytes;
  let encoding = "utf-8";
  if ((first === 0xff && second === 0xfe) || second === 0) encoding = "utf-16le";
  else if ((first === 0xfe && second === 0xff) || first === 0) encoding = "utf-16be";
  return new TextDecoder(encoding).decode(bytes);
}

/** Reads plain text or FASTA as `--sequence @FILE` does, and throws where that would refuse. */
export function sequenceFrom(text: string): string {
  let letters = "";
  let hasHeader = false;
  for (const [i, untrimmed] of text.split(/\r\n?|\n/).entries()) {
    const line = untrimmed.trim();
    if (line.startsWith(">")) {
      if (hasHeader || letters !== "") {
        throw new Error(`the sequence has a second FASTA record at line ${i + 1}; keep only one`);
      }
      hasHeader = true;
    } else if (!/^[;#]/.test(line)) {
      const count = /(?<!\S)\d+/.exec(line)?.[0];
      if (count !== undefined) {
        throw new Error(
          `the sequence has the number ${count} by itself in line ${i + 1}; remove it, or write ` +
            "a repeat directly after its letter, as in H3",
        );
      }
      letters += line.replace(/\s/g, "");
    }
  }
  letters = letters.replace(/\*$/, "");
  if (letters === "") throw new Error("the sequence has no letters; give some, such as HPPH");
  return letters;
}
