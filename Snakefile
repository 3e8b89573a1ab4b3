# Studies to reports.
#
#     snakemake                                     every shipped study, into reports/
#     snakemake reports/as2870/report.docx          one of them
#     snakemake --config studies=job1,job2 out=DIR  your own
#
# Jobs write to .betareview under the output folder. A {key} is a hash of all that a file follows
# from, so a file that exists is never stale, whatever its date. Each job is one thread: a larger
# study has more pieces.

import sys
from pathlib import Path

# In a clone, its own code and studies come before those of an installed copy.
sys.path[:0] = map(str, Path(workflow.basedir).glob("pipeline"))

from betareview.workflow.plan import Plan
from betareview.workflow.session import Session

session = Session(workflow, config)

in_work = session.in_work
INPUTS = ancient(in_work("inputs"))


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


def planned(wildcards):
    return Plan.read(checkpoints.validate.get(study=wildcards.study).output.plan)


def megabytes(wildcards):
    return session.megabytes(wildcards.study)


rule all:
    input:
        expand(in_work("receipt.json"), study=session.requests),


# A report's files are no rule's outputs (see publish), so each names a rule instead.
for path, study in session.targets():

    rule:
        name:
            path
        input:
            in_work("receipt.json").format(study=study),


checkpoint validate:
    output:
        plan=in_work("plan.json"),
        study=directory(in_work("inputs")),
    log:
        in_work("logs/validate.log"),
    priority: 4
    threads: 1
    message:
        "checked the input"
    run:
        session.run("validate", wildcards, input, output, log)


rule compute_piece:
    input:
        study=INPUTS,
        results=lambda w: planned(w).needed_by_piece(w.table),
    output:
        piece=temp(in_work("{key}/{table}.{piece}.npz")),
    log:
        in_work("logs/compute-{table}.{piece}-{key}.log"),
    priority: 3
    threads: 1
    resources:
        mem_mb=megabytes,
    message:
        "computed {wildcards.table}"
    run:
        session.run("compute_piece", wildcards, input, output, log)


rule join_pieces:
    input:
        pieces=lambda w: planned(w).pieces_of(w.table),
    output:
        table=in_work("{key}/{table}.all.npz"),
    log:
        in_work("logs/join-{table}-{key}.log"),
    priority: 3
    threads: 1
    resources:
        mem_mb=megabytes,
    run:
        session.run("join_pieces", wildcards, input, output, log)


rule compute:
    input:
        study=INPUTS,
        results=lambda w: planned(w).needed_by(w.analysis),
    output:
        tables=in_work("{key}/{analysis}.npz"),
    log:
        in_work("logs/compute-{analysis}-{key}.log"),
    priority: 3
    threads: 1
    resources:
        mem_mb=megabytes,
    message:
        "computed the {wildcards.analysis} analysis"
    run:
        session.run("compute", wildcards, input, output, log)


rule write_tables:
    input:
        results=lambda w: planned(w).results,
    output:
        folder=directory(in_work("{key}/results")),
    log:
        in_work("logs/tables-{key}.log"),
    threads: 1
    resources:
        mem_mb=megabytes,
    message:
        "wrote the result tables"
    run:
        session.run("write_tables", wildcards, input, output, log)


rule draw:
    input:
        study=INPUTS,
        results=lambda w: planned(w).before_doubts,
    output:
        folder=directory(in_work("{key}/figures")),
    log:
        in_work("logs/draw-{key}.log"),
    priority: 2
    threads: 1
    resources:
        mem_mb=megabytes,
    message:
        "drew the figures"
    run:
        session.run("draw", wildcards, input, output, log)


rule compose:
    input:
        study=INPUTS,
        results=lambda w: planned(w).results,
    output:
        document=in_work("{key}/document.json"),
        verdicts=in_work("{key}/verdicts.json"),
    log:
        in_work("logs/compose-{key}.log"),
    priority: 2
    threads: 1
    resources:
        mem_mb=megabytes,
    run:
        session.run("compose", wildcards, input, output, log)


rule write_markdown:
    input:
        study=INPUTS,
        document=rules.compose.output.document,
    output:
        markdown=in_work("{key}/report.md"),
    log:
        in_work("logs/markdown-{key}.log"),
    threads: 1
    resources:
        mem_mb=megabytes,
    message:
        "wrote report.md"
    run:
        session.run("write_markdown", wildcards, input, output, log)


rule convert_to_word:
    input:
        study=INPUTS,
        document=rules.compose.output.document,
        figures=lambda w: planned(w).figures,
    output:
        word=in_work("{key}/report.docx"),
    log:
        in_work("logs/word-{key}.log"),
    priority: 1
    threads: 1
    resources:
        mem_mb=megabytes,
    message:
        "wrote report.docx"
    run:
        session.run("convert_to_word", wildcards, input, output, log)


rule convert_to_pdf:
    input:
        study=INPUTS,
        document=rules.compose.output.document,
        figures=lambda w: planned(w).figures,
    output:
        pdf=in_work("{key}/report.pdf"),
    log:
        in_work("logs/pdf-{key}.log"),
    priority: 1
    threads: 1
    resources:
        mem_mb=megabytes,
    message:
        "wrote report.pdf"
    run:
        session.run("convert_to_pdf", wildcards, input, output, log)


rule write_workbook:
    input:
        study=INPUTS,
        results=lambda w: planned(w).results,
    output:
        workbook=in_work("{key}/results.xlsx"),
    log:
        in_work("logs/workbook-{key}.log"),
    threads: 1
    resources:
        mem_mb=megabytes,
    message:
        "wrote results.xlsx"
    run:
        session.run("write_workbook", wildcards, input, output, log)


rule write_check:
    input:
        study=INPUTS,
        results=lambda w: planned(w).before_doubts,
    output:
        workbook=in_work("{key}/check.xlsx"),
    log:
        in_work("logs/check-{key}.log"),
    priority: 1
    threads: 1
    resources:
        mem_mb=megabytes,
    message:
        "wrote check.xlsx"
    run:
        session.run("write_check", wildcards, input, output, log)


# Snakemake deletes a job's outputs before it runs, so the report itself must not be one.
rule publish:
    input:
        unpack(lambda w: planned(w).products),
    output:
        receipt=in_work("receipt.json"),
    log:
        in_work("logs/publish.log"),
    threads: 1
    resources:
        mem_mb=megabytes,
    message:
        "published the report"
    run:
        session.run("publish", wildcards, input, output, log)
