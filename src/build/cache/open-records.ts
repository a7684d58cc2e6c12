/** Returns a record for each summary. An unchanged one reuses its record from `formers`. */
export function openRecords<Summary, Opened extends { summary: Summary }>(
  summaries: readonly Summary[],
  formers: readonly Opened[],
  nameOf: (summary: Summary) => string,
  open: (summary: Summary, former: Opened | undefined) => Opened,
): Opened[] {
  const byName = new Map(formers.map((it) => [nameOf(it.summary), it]));
  return summaries.map((summary) => {
    const former = byName.get(nameOf(summary));
    return former?.summary === summary ? former : open(summary, former);
  });
}
