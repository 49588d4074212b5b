"""GraphML and GML. Both are read whole. A message's line is the number of the edge."""

import html
import re
from typing import Any
from xml.etree import ElementTree

from evermatch.io.decoding import Text
from evermatch.io.events import Content, Options
from evermatch.io.formats.json_document import add_entry, as_list
from evermatch.io.labels import Numeral, integer_or_text
from evermatch.io.source import Source
from evermatch.io.tables import Edge, Node, table_of_edges
from evermatch.layout.words import shown

GML_START = re.compile(r'(?>\s*(#.*|\w+[ \t]+("[^"]*"|[\d.]+))(?=\s))*+\s*graph\s*\[')
"""Comments and keys, then the graph. Each is matched once, or a failure would try every cut."""
GML_TOKEN = re.compile(r'#.*|"[^"]*"|[\[\]]|[^\s\[\]"]+|"')


def is_gml(head: bytes) -> bool:
    return bool(GML_START.match(head[:4096].decode(errors="replace")))


def is_graphml(head: bytes) -> bool:
    return head.lstrip().startswith(b"<") and bool(re.search(rb"<(\w+:)?graphml\b", head))


def read_graphml(text: Text, options: Options) -> Content:
    source = text.source
    names: dict[Any, str] = {}
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    edges: list[Edge] = []
    nodes: list[Node] = []
    parser: Any = ElementTree.XMLPullParser(["end"])
    document = text.whole().lstrip()
    try:
        for start in range(0, len(document), 1 << 16):
            parser.feed(document[start : start + (1 << 16)])
            for element in (event[-1] for event in parser.read_events()):
                tag = element.tag.rpartition("}")[2]
                if tag == "key":
                    name = names[element.get("id")] = element.get("attr.name", element.get("id"))
                    default = element.findtext("{*}default")
                    for kind, usual in defaults.items():
                        if default is not None and element.get("for", "all") in (kind, "all"):
                            usual[name] = default
                elif tag == "hyperedge":
                    raise source.error("a hyperedge has no two ends")
                elif tag == "graphml" and len(element.findall("{*}graph")) > 1:
                    source.note("the file holds several graphs, which were read as one")
                elif tag in defaults:
                    given = ((x.get("key"), x.text) for x in element if len(x) == 0)
                    data = defaults[tag] | {names.get(key, key): x for key, x in given}
                    if tag == "node":
                        nodes.append((integer_or_text(element.get("id")), data))
                    else:
                        u, v = element.get("source"), element.get("target")
                        edges.append((integer_or_text(u), integer_or_text(v), data))
                    element.clear()
        parser.close()
    except ElementTree.ParseError as error:
        raise source.error(f"not well-formed GraphML ({error})", error.position[0]) from None
    return table_of_edges(source, options, edges, nodes)


def read_gml(text: Text, options: Options) -> Content:
    source = text.source
    graph = _parsed_gml(source, text.whole()).get("graph")
    if not isinstance(graph, dict):
        raise source.error("expected 'graph [', once, with which GML starts")
    nodes, links = (as_list(graph.get(key, [])) for key in ("node", "edge"))
    try:
        ids = [node["id"] for node in nodes]
        labels = [integer_or_text(node.get("label")) for node in nodes]
        are_named = None not in labels and len(set(labels)) == len(labels)
        name = dict(zip(ids, labels if are_named else map(integer_or_text, ids), strict=True))
        edges = [(name[link["source"]], name[link["target"]], link) for link in links]
    except (KeyError, TypeError) as error:
        cause = "each node needs an id, and each edge a source and a target that are among them"
        raise source.error(f"not readable GML: {cause} ({error!r:.80})") from None
    if len(name) < len(nodes):
        raise source.error("not readable GML: two nodes have one id")
    return table_of_edges(source, options, edges, zip(name.values(), nodes, strict=True))


def _parsed_gml(source: Source, document: str) -> dict[str, Any]:
    """Keys, each with a text, a number or a list of the same in brackets. Numbers stay as spelt."""
    entries: dict[str, Any] = {}
    enclosing: list[dict[str, Any]] = []
    tokens = (token for token in GML_TOKEN.findall(document) if token[0] != "#")
    for key in tokens:
        if key == "]" and enclosing:
            entries = enclosing.pop()
            continue
        if not key[0].isalpha() or (token := next(tokens, "]")) in ("]", '"'):
            raise source.error(f"not readable GML: expected a key and its value at {shown(key)}")
        if token == "[":
            enclosing.append(entries)
            add_entry(enclosing[-1], key, entries := {})
        elif token[0] == '"':
            add_entry(entries, key, re.sub(r"&#?\w+;", lambda x: html.unescape(x[0]), token[1:-1]))
        else:
            add_entry(entries, key, integer_or_text(Numeral(token)))
    if enclosing:
        raise source.error("not readable GML: a bracket is not closed; truncated?")
    return entries
