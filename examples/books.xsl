<?xml version="1.0" encoding="UTF-8"?>
<!--
  Lists the books of library.rdf with their years and authors. docs/writing.md has the command.

  In Sub-RDF/XML a subject has exactly one rdf:Description and a link has one spelling, so a single
  key follows any link, however the source was nested or abbreviated.
-->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:dc="http://purl.org/dc/terms/"
    xmlns:schema="https://schema.org/">
  <xsl:output method="text" encoding="UTF-8"/>
  <xsl:key name="node" match="rdf:Description" use="@rdf:about | @rdf:nodeId"/>

  <xsl:template match="/rdf:RDF">
    <xsl:for-each select="rdf:Description[rdf:type/@rdf:about = 'https://schema.org/Book']">
      <xsl:sort select="dc:issued" data-type="number"/>
      <xsl:value-of select="concat(dc:issued, ' ', dc:title, ':')"/>
      <xsl:apply-templates select="dc:creator"/>
      <xsl:text>&#xA;</xsl:text>
    </xsl:for-each>
  </xsl:template>

  <!-- A link to a person, or to a container of persons. -->
  <xsl:template match="dc:creator | rdf:*">
    <xsl:for-each select="key('node', @rdf:about | @rdf:nodeId)">
      <xsl:for-each select="schema:name">
        <xsl:value-of select="concat(' ', ., ';')"/>
      </xsl:for-each>
      <xsl:apply-templates select="rdf:*[starts-with(local-name(), '_')]">
        <xsl:sort select="substring(local-name(), 2)" data-type="number"/>
      </xsl:apply-templates>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
