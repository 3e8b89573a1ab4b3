# Studies to reports.
#
# Rules run in the work folder, .betareview under the output folder. A {key} is a hash of all that
# a file follows from, so a file that exists is never stale, whatever its date.

from betareview.workflow import session, steps
from betareview.workflow.failures import logged
from betareview.workflow.plan import Plan


workdir: session.start(workflow.is_main_process)


localrules:
    validate,
    join_pieces,
    publish,


wildcard_constraints:
    study=r"[\w-]+",
    key=r"[0-9a-f]+",
    analysis=r"\w+",
    table=r"\w+",
    piece=r"\d+",


STUDY = ancient("{study}/inputs")


def planned(wildcards):
    return Plan.read(checkpoints.validate.get(study=wildcards.study).output.plan)


rule all:
    input:
        expand("{study}/receipt.json", study=session.studies()),


checkpoint validate:
    output:
        plan="{study}/plan.json",
        study=directory("{study}/inputs"),
    log:
        "{study}/logs/validate.log",
    message:
        "checked the input"
    run:
        with logged(log):
            steps.validate(wildcards.study, output.plan, output.study)


rule compute_piece:
    input:
        study=STUDY,
        known=lambda w: planned(w).needed_by_piece(w.table),
    output:
        piece=temp("{study}/{key}/{table}.{piece}.npz"),
    log:
        "{study}/logs/compute-{table}.{piece}-{key}.log",
    message:
        "computed {wildcards.table}"
    run:
        with logged(log):
            steps.compute_piece(wildcards, input.known, output.piece)


rule join_pieces:
    input:
        pieces=lambda w: planned(w).pieces_of(w.table),
    output:
        table="{study}/{key}/{table}.all.npz",
    log:
        "{study}/logs/join-{table}-{key}.log",
    run:
        with logged(log):
            steps.join_pieces(input.pieces, output.table)


rule compute:
    input:
        study=STUDY,
        known=lambda w: planned(w).needed_by(w.analysis),
    output:
        tables="{study}/{key}/{analysis}.npz",
    log:
        "{study}/logs/compute-{analysis}-{key}.log",
    message:
        "computed the {wildcards.analysis} analysis"
    run:
        with logged(log):
            steps.compute(wildcards, input.known, output.tables)


rule write_tables:
    input:
        results=lambda w: planned(w).results,
    output:
        folder=directory("{study}/{key}/results"),
    log:
        "{study}/logs/tables-{key}.log",
    message:
        "wrote the result tables"
    run:
        with logged(log):
            steps.write_tables(input.results, output.folder)


rule draw:
    input:
        study=STUDY,
        results=lambda w: planned(w).results,
    output:
        folder=directory("{study}/{key}/figures"),
    log:
        "{study}/logs/draw-{key}.log",
    priority: 1
    message:
        "drew the figures"
    run:
        with logged(log):
            steps.draw(wildcards, input.results, output.folder)


rule write_markdown:
    input:
        study=STUDY,
        results=lambda w: planned(w).results,
    output:
        markdown="{study}/{key}/report.md",
        document="{study}/{key}/document.json",
        verdicts="{study}/{key}/verdicts.json",
    log:
        "{study}/logs/markdown-{key}.log",
    priority: 1
    message:
        "wrote report.md"
    run:
        with logged(log):
            steps.write_markdown(wildcards, input.results, output)


rule convert_to_word:
    input:
        study=STUDY,
        document=rules.write_markdown.output.document,
        figures=lambda w: planned(w).figures,
    output:
        word="{study}/{key}/report.docx",
    log:
        "{study}/logs/word-{key}.log",
    priority: 1
    message:
        "wrote report.docx"
    run:
        with logged(log):
            steps.convert_to_word(wildcards, input, output.word)


rule convert_to_pdf:
    input:
        study=STUDY,
        document=rules.write_markdown.output.document,
        figures=lambda w: planned(w).figures,
    output:
        pdf="{study}/{key}/report.pdf",
    log:
        "{study}/logs/pdf-{key}.log",
    priority: 1
    message:
        "wrote report.pdf"
    run:
        with logged(log):
            steps.convert_to_pdf(wildcards, input, output.pdf)


rule write_workbook:
    input:
        study=STUDY,
        results=lambda w: planned(w).results,
    output:
        workbook="{study}/{key}/results.xlsx",
    log:
        "{study}/logs/workbook-{key}.log",
    message:
        "wrote results.xlsx"
    run:
        with logged(log):
            steps.write_workbook(wildcards, input.results, output.workbook)


# Snakemake deletes a job's outputs before it runs, so the report itself must not be one.
rule publish:
    input:
        unpack(lambda w: planned(w).products),
    output:
        receipt="{study}/receipt.json",
    log:
        "{study}/logs/publish.log",
    message:
        "published the report"
    run:
        with logged(log):
            steps.publish(wildcards.study, input, output.receipt)
