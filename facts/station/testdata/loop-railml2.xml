<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented passing loop. The loop's track runs from east to west. -->
<railml xmlns="https://www.railml.org/schemas/2018" version="2.4">
  <infrastructure id="is" name="Bad Süd">
    <tracks>
      <track id="t1" name="main">
        <trackTopology>
          <trackBegin id="b1" pos="1000"><openEnd id="west"/></trackBegin>
          <trackEnd id="e1" pos="2000"><bufferStop id="east"/></trackEnd>
          <connections>
            <switch id="sw1" name="W1" pos="1200"><connection id="c1" ref="c2" orientation="outgoing" course="left"/></switch>
            <switch id="sw2" code="W2" pos="1800" trackContinueCourse="left"><connection id="c3" ref="c4" orientation="incoming" course="straight"/></switch>
          </connections>
        </trackTopology>
        <trackElements>
          <platformEdges><platformEdge id="pe" pos="1400" length="200"/></platformEdges>
          <levelCrossings><levelCrossing id="lc" pos="1050"/></levelCrossings>
        </trackElements>
        <ocsElements>
          <signals>
            <signal id="s0" name="Va" pos="1010" dir="up" type="distant"/>
            <signal id="s1" name="A" pos="1100" dir="up" type="main"/>
            <signal id="s2" name="P1" pos="1300" dir="down" type="combined"/>
            <signal id="s3" name="N1" pos="1705" dir="up" type="main"/>
            <signal id="s4" pos="1500" dir="up"><speed kind="execution"/></signal>
          </signals>
          <trainDetectionElements>
            <trainDetector id="d1" pos="1104"/>
            <trackCircuitBorder id="d2" name="G1" pos="1300" dir="up"/>
            <trainDetector id="d3" pos="1700"/>
            <trainDetector id="d4" pos="1850"/>
          </trainDetectionElements>
        </ocsElements>
      </track>
      <track id="t2" name="loop">
        <trackTopology>
          <trackBegin id="b2" pos="0"><connection id="c4" ref="c3"/></trackBegin>
          <trackEnd id="e2" pos="600"><connection id="c2" ref="c1"/></trackEnd>
        </trackTopology>
        <ocsElements>
          <signals>
            <signal id="s5" name="N2" pos="100" dir="down" type="main"/>
          </signals>
          <trainDetectionElements>
            <trainDetector id="d5" pos="100"/>
            <trainDetector id="d6" pos="500"/>
          </trainDetectionElements>
          <derailers><derailer id="gs" name="Gs" pos="550" dir="up"/></derailers>
        </ocsElements>
      </track>
    </tracks>
  </infrastructure>
  <infrastructureVisualizations>
    <visualization id="v" version="1" infrastructureRef="is">
      <lineVis ref="line">
        <trackVis ref="t1">
          <trackElementVis ref="b1"><position x="0" y="50"/></trackElementVis>
          <trackElementVis ref="e1"><position x="100" y="50"/></trackElementVis>
        </trackVis>
      </lineVis>
    </visualization>
  </infrastructureVisualizations>
</railml>
