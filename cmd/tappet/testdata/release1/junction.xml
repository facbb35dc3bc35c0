<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented: two tracks and a crossover.   A> W1 G1 N1> W3 (two sidings)
                                             B> W2 G2 N2> |                 -->
<railML xmlns="https://www.railml.org/schemas/3.2" version="3.2">
  <infrastructure id="is">
    <topology>
      <netElements>
        <netElement id="a" length="500"/>
        <netElement id="b" length="500"/>
        <netElement id="x" length="60"/>
        <netElement id="g1" length="600"/>
        <netElement id="g2">
          <associatedPositioningSystem id="g2p">
            <intrinsicCoordinate id="g2p0" intrinsicCoord="0"><linearCoordinate positioningSystemRef="km" measure="2.6"/></intrinsicCoordinate>
            <intrinsicCoordinate id="g2p1" intrinsicCoord="1"><linearCoordinate positioningSystemRef="km" measure="2.0"/></intrinsicCoordinate>
          </associatedPositioningSystem>
        </netElement>
        <netElement id="s1" length="200"/>
        <netElement id="s2" length="200"/>
        <netElement id="all"><elementCollectionUnordered id="parts"><elementPart ref="a"/></elementCollectionUnordered></netElement>
      </netElements>
      <netRelations>
        <netRelation id="a-g1" positionOnA="1" positionOnB="0" navigability="Both"><elementA ref="a"/><elementB ref="g1"/></netRelation>
        <netRelation id="a-x" positionOnA="1" positionOnB="0" navigability="Both"><elementA ref="a"/><elementB ref="x"/></netRelation>
        <netRelation id="g1-x" positionOnA="0" positionOnB="0" navigability="None"><elementA ref="g1"/><elementB ref="x"/></netRelation>
        <netRelation id="b-g2" positionOnA="1" positionOnB="1" navigability="Both"><elementA ref="b"/><elementB ref="g2"/></netRelation>
        <netRelation id="x-g2" positionOnA="1" positionOnB="1" navigability="Both"><elementA ref="x"/><elementB ref="g2"/></netRelation>
        <netRelation id="g1-s1" positionOnA="1" positionOnB="0" navigability="Both"><elementA ref="g1"/><elementB ref="s1"/></netRelation>
        <netRelation id="g1-s2" positionOnA="1" positionOnB="0" navigability="Both"><elementA ref="g1"/><elementB ref="s2"/></netRelation>
      </netRelations>
    </topology>
    <functionalInfrastructure>
      <borders>
        <border id="inA" isOpenEnd="true"><spotLocation netElementRef="a" pos="0"/></border>
        <border id="inB" isOpenEnd="true"><spotLocation netElementRef="b" pos="0"/></border>
      </borders>
      <bufferStops>
        <bufferStop id="bs1"><spotLocation netElementRef="s1" pos="200"/></bufferStop>
        <bufferStop id="bs2"><spotLocation netElementRef="s2" pos="200"/></bufferStop>
        <bufferStop id="bs3"><spotLocation netElementRef="g2" intrinsicCoord="0"/></bufferStop>
      </bufferStops>
      <signalsIS>
        <signalIS id="sa"><name name="A"/><spotLocation netElementRef="a" pos="400" applicationDirection="normal"/></signalIS>
        <signalIS id="sb"><name name="B"/><spotLocation netElementRef="b" intrinsicCoord="0.8" applicationDirection="normal"/></signalIS>
        <signalIS id="sn1"><name name="N1"/><spotLocation netElementRef="g1" pos="500" applicationDirection="normal"/></signalIS>
        <signalIS id="sn2"><spotLocation netElementRef="g2" applicationDirection="reverse"><linearCoordinate positioningSystemRef="km" measure="2.59"/></spotLocation></signalIS>
        <signalIS id="sv"><spotLocation netElementRef="a" pos="10" applicationDirection="normal"/><isTrainMovementSignal type="distant"/></signalIS>
      </signalsIS>
      <switchesIS>
        <switchIS id="sw1"><name name="W1"/><leftBranch netRelationRef="a-g1"/><rightBranch netRelationRef="a-x"/></switchIS>
        <switchIS id="sw2"><name name="W2"/><leftBranch netRelationRef="b-g2"/><rightBranch netRelationRef="x-g2"/></switchIS>
        <switchIS id="sw3"><name name="W3"/><spotLocation netElementRef="g1" pos="600"/></switchIS>
      </switchesIS>
      <trainDetectionElements>
        <trainDetectionElement id="da" type="axleCounter"><spotLocation netElementRef="a" pos="400"/></trainDetectionElement>
        <trainDetectionElement id="db" type="axleCounter"><spotLocation netElementRef="b" pos="400"/></trainDetectionElement>
        <trainDetectionElement id="dx" type="axleCounter"><spotLocation netElementRef="x" pos="30"/></trainDetectionElement>
        <trainDetectionElement id="d1" type="axleCounter"><spotLocation netElementRef="g1" pos="80"/></trainDetectionElement>
        <trainDetectionElement id="d2" type="axleCounter"><spotLocation netElementRef="g2" pos="580"/></trainDetectionElement>
        <trainDetectionElement id="d3" type="axleCounter"><spotLocation netElementRef="g1" pos="510"/></trainDetectionElement>
        <trainDetectionElement id="d4" type="axleCounter"><spotLocation netElementRef="s1" pos="60"/></trainDetectionElement>
        <trainDetectionElement id="d5" type="axleCounter"><spotLocation netElementRef="s2" pos="60"/></trainDetectionElement>
      </trainDetectionElements>
    </functionalInfrastructure>
  </infrastructure>
  <common id="co"><positioning><linearPositioningSystems><linearPositioningSystem id="km" units="km"/></linearPositioningSystems></positioning></common>
  <interlocking>
    <assetsForInterlockings>
      <assetsForInterlocking id="assets">
        <tvdSections>
          <tvdSection id="tA"><designator entry="Süd"/><hasDemarcatingTraindetector ref="da"/></tvdSection>
          <tvdSection id="tB"><hasDemarcatingBufferstop ref="inB"/><hasDemarcatingTraindetector ref="db"/></tvdSection>
          <tvdSection id="tW1"><hasDemarcatingTraindetector ref="da"/><hasDemarcatingTraindetector ref="dx"/><hasDemarcatingTraindetector ref="d1"/></tvdSection>
          <tvdSection id="tW2"><hasDemarcatingTraindetector ref="db"/><hasDemarcatingTraindetector ref="dx"/><hasDemarcatingTraindetector ref="d2"/></tvdSection>
          <tvdSection id="t1"><assetName name="G1"/><hasDemarcatingTraindetector ref="d1"/><hasDemarcatingTraindetector ref="d3"/></tvdSection>
          <tvdSection id="t2"><assetName name="G2"/><hasDemarcatingTraindetector ref="d2"/><hasDemarcatingBufferstop ref="bs3"/></tvdSection>
          <tvdSection id="tW3"><hasDemarcatingTraindetector ref="d3"/><hasDemarcatingTraindetector ref="d4"/><hasDemarcatingTraindetector ref="d5"/></tvdSection>
          <tvdSection id="tS2"><hasDemarcatingTraindetector ref="d5"/><hasDemarcatingBufferstop ref="bs2"/></tvdSection>
        </tvdSections>
        <switchesIL>
          <switchIL id="w1" numberOfFrogSwitchActuators="1"><refersTo ref="sw1"/><relatedMovableElement ref="w2"/><hasFoulingTrainDetectors ref="dx"/></switchIL>
          <switchIL id="w2"><refersTo ref="sw2"/><relatedMovableElement ref="w1"/><branchLeft ref="b"/><branchRight ref="x"/></switchIL>
          <switchIL id="w3"><refersTo ref="sw3"/><branchLeft ref="s2"/><branchRight ref="s1"/></switchIL>
        </switchesIL>
        <signalsIL>
          <signalIL id="A" function="entry"><refersTo ref="sa"/></signalIL>
          <signalIL id="B" function="shunting"><refersTo ref="sb"/></signalIL>
          <signalIL id="N1" function="exit"><refersTo ref="sn1"/></signalIL>
          <signalIL id="n2" isVirtual="true"><designator entry="N2"/><refersTo ref="sn2"/></signalIL>
        </signalsIL>
        <routes>
          <route id="r1">
            <designator entry="A1"/>
            <facingSwitchInPosition inPosition="left"><refersToSwitch ref="w1"/></facingSwitchInPosition>
            <hasTvdSection ref="t1"/><hasTvdSection ref="tW1"/>
            <routeEntry><refersTo ref="A"/></routeEntry>
            <routeExit><refersTo ref="N1"/><hasOverlap ref="o1"/></routeExit>
            <additionalRelation ref="f1"/>
          </route>
          <route id="r2">
            <objectName name="A2"/>
            <facingSwitchInPosition inPosition="right"><refersToSwitch ref="w1"/></facingSwitchInPosition>
            <trailingSwitchInPosition inPosition="right"><refersToSwitch ref="w2"/></trailingSwitchInPosition>
            <routeEntry><refersTo ref="A"/></routeEntry>
            <routeExit><refersTo ref="n2"/></routeExit>
            <additionalRelation ref="f2"/>
          </route>
          <route id="B2">
            <handlesRouteType ref="shunt"/>
            <routeEntry><refersTo ref="B"/></routeEntry>
            <routeExit><refersTo ref="bs3"/></routeExit>
          </route>
        </routes>
        <conflictingRoutes>
          <conflictingRoute id="c1"><refersToRoute ref="r1"/><conflictsWithRoute ref="r2"/></conflictingRoute>
          <conflictingRoute id="c2"><refersToRoute ref="r2"/><conflictsWithRoute ref="r1"/><conflictsWithRoute ref="B2"/></conflictingRoute>
          <conflictingRoute id="c3"><refersToRoute ref="B2"/><conflictsWithRoute ref="r2"/></conflictingRoute>
        </conflictingRoutes>
        <routeRelations>
          <routeRelation id="f1">
            <requiredSwitchPosition><relatedSwitchAndPosition inPosition="left"><refersToSwitch ref="w2"/></relatedSwitchAndPosition></requiredSwitchPosition>
          </routeRelation>
          <routeRelation id="f2">
            <requiredSignalAspect><relatedSignalAndAspect><refersToSignal ref="B"/><showsAspect ref="stop"/></relatedSignalAndAspect></requiredSignalAspect>
            <requiredSectionState><relatedSectionAndVacancy inState="vacant"><refersToSection ref="t1"/></relatedSectionAndVacancy></requiredSectionState>
          </routeRelation>
        </routeRelations>
        <overlaps>
          <overlap id="o1">
            <requiresSwitchInPosition><relatedSwitchAndPosition inPosition="left"><refersToSwitch ref="w3"/></relatedSwitchAndPosition></requiresSwitchInPosition>
            <isLimitedBy ref="bs2"/>
            <overlapRelease><overlapReleaseTimer timerValue="PT1M30S"/></overlapRelease>
          </overlap>
        </overlaps>
      </assetsForInterlocking>
    </assetsForInterlockings>
    <specificInfrastructureManagers><specificInfrastructureManager id="im"><usesTypes>
      <hasAspect id="stop" genericAspect="closed"/>
      <hasRouteType id="shunt" genericRouteType="shunting"/>
    </usesTypes></specificInfrastructureManager></specificInfrastructureManagers>
  </interlocking>
  <visualizations><infrastructureVisualizations><infrastructureVisualization id="v">
    <linearElementProjection refersToElement="a"><coordinate x="0" y="10"/><coordinate x="50" y="10"/></linearElementProjection>
  </infrastructureVisualization></infrastructureVisualizations></visualizations>
</railML>
