"""Short documents in several languages."""

TEXTS = {
    "fr": "Le tribunal a condamné le maire de la ville à une amende. "
    "Les habitants ont appris la nouvelle dans le journal, et ils ne sont pas surpris.",
    "en": "The court sentenced the mayor of the town to a fine. "
    "The people read the news in the paper, and they were not surprised by it.",
    "es": "El tribunal condenó al alcalde de la ciudad a una multa. "
    "Los vecinos leyeron la noticia en el periódico, y no se sorprendieron por ello.",
    "de": "Das Gericht hat den Bürgermeister der Stadt zu einer Geldstrafe verurteilt. "
    "Die Leute lasen die Nachricht in der Zeitung, und sie waren nicht überrascht.",
}
ITALIAN = (
    "Il tribunale ha condannato il sindaco della città a una multa. Gli abitanti hanno letto la "
    "notizia nel giornale, e non sono stati sorpresi, perché lo sapevano già da molto tempo."
)
FRENCH = TEXTS["fr"].encode()
DOCUMENTS, CORPUS = "examples/documents", "examples/corpus"
