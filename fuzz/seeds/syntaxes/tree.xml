<rdf xmlns="http://djpowell.net/schemas/treetriples/1/">
<s id="http://e.org/a"><p id="http://e.org/p"><o id="_:n" stmtId="urn:s"/><o xml:lang="en">x</o><o parse="xml"><b/></o><o datatype="urn:t">1</o></p></s>
<d parse="list"><o listId="_:m">1</o><o id="_:n"/></d>
<d parse="seq" id="_:q"><o>1</o></d>
<d parse="statement"><s id="_:n"><p id="urn:p"><o stmtId="_:t">z</o></p></s></d>
</rdf>
