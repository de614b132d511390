<?xml version="1.0" encoding="UTF-8"?>
<!--
  One subscriber's data for an HSS (TS 29.228 annex B), with the three filter criteria that mcpttd needs. Copy them
  into the service profile of every MCPTT user, and replace:

    ServerName   with the address of mcpttd's sip.listen
    RequestURI   with its psi
    Priority     with numbers ahead of any telephony server's, which must not see these requests

  The conditions of one group are alternatives, and every group must hold. Nothing triggers in the terminating
  cases: mcpttd's requests towards a user carry the same service, and must not come back to it.
-->
<IMSSubscription>
  <PrivateID>alice@ims.example.org</PrivateID>
  <ServiceProfile>
    <PublicIdentity><Identity>sip:alice@ims.example.org</Identity></PublicIdentity>

    <!-- Every registration, refresh and de-registration; the last need not have a feature tag. The request may hold
         the access token, and the response has P-Associated-URI. If mcpttd is down, the user stays registered. -->
    <InitialFilterCriteria>
      <Priority>10</Priority>
      <TriggerPoint>
        <ConditionTypeCNF>1</ConditionTypeCNF>
        <SPT><ConditionNegated>0</ConditionNegated><Group>0</Group><Method>REGISTER</Method></SPT>
      </TriggerPoint>
      <ApplicationServer>
        <ServerName>sip:as.mcptt.example.org:5060;transport=tcp</ServerName>
        <DefaultHandling>0</DefaultHandling>
        <Extension><IncludeRegisterRequest/><IncludeRegisterResponse/></Extension>
      </ApplicationServer>
    </InitialFilterCriteria>

    <!-- Calls and pre-established sessions (INVITE), calls in such a session (REFER, which is addressed to the
         session and not to the psi), and forwarding, transfer, remote initiation, call-back and location (MESSAGE). -->
    <InitialFilterCriteria>
      <Priority>11</Priority>
      <TriggerPoint>
        <ConditionTypeCNF>1</ConditionTypeCNF>
        <SPT><ConditionNegated>0</ConditionNegated><Group>0</Group><SessionCase>0</SessionCase></SPT>
        <SPT><ConditionNegated>0</ConditionNegated><Group>1</Group><Method>INVITE</Method></SPT>
        <SPT><ConditionNegated>0</ConditionNegated><Group>1</Group><Method>REFER</Method></SPT>
        <SPT><ConditionNegated>0</ConditionNegated><Group>1</Group><Method>MESSAGE</Method></SPT>
        <SPT><ConditionNegated>0</ConditionNegated><Group>2</Group>
          <SIPHeader><Header>P-Asserted-Service</Header><Content>.*urn:urn-7:3gpp-service\.ims\.icsi\.mcptt.*</Content></SIPHeader></SPT>
        <SPT><ConditionNegated>0</ConditionNegated><Group>2</Group>
          <SIPHeader><Header>P-Preferred-Service</Header><Content>.*urn:urn-7:3gpp-service\.ims\.icsi\.mcptt.*</Content></SIPHeader></SPT>
        <SPT><ConditionNegated>0</ConditionNegated><Group>2</Group>
          <RequestURI>.*mcptt-pf@mcptt\.example\.org.*</RequestURI></SPT>
      </TriggerPoint>
      <ApplicationServer>
        <ServerName>sip:as.mcptt.example.org:5060;transport=tcp</ServerName>
        <DefaultHandling>1</DefaultHandling>
      </ApplicationServer>
    </InitialFilterCriteria>

    <!-- Service authorisation and settings (poc-settings), and functional aliases (presence). -->
    <InitialFilterCriteria>
      <Priority>12</Priority>
      <TriggerPoint>
        <ConditionTypeCNF>1</ConditionTypeCNF>
        <SPT><ConditionNegated>0</ConditionNegated><Group>0</Group><SessionCase>0</SessionCase></SPT>
        <SPT><ConditionNegated>0</ConditionNegated><Group>1</Group><Method>PUBLISH</Method></SPT>
        <SPT><ConditionNegated>0</ConditionNegated><Group>1</Group><Method>SUBSCRIBE</Method></SPT>
        <SPT><ConditionNegated>0</ConditionNegated><Group>2</Group>
          <SIPHeader><Header>P-Asserted-Service</Header><Content>.*urn:urn-7:3gpp-service\.ims\.icsi\.mcptt.*</Content></SIPHeader></SPT>
        <SPT><ConditionNegated>0</ConditionNegated><Group>2</Group>
          <SIPHeader><Header>P-Preferred-Service</Header><Content>.*urn:urn-7:3gpp-service\.ims\.icsi\.mcptt.*</Content></SIPHeader></SPT>
        <SPT><ConditionNegated>0</ConditionNegated><Group>2</Group>
          <RequestURI>.*mcptt-pf@mcptt\.example\.org.*</RequestURI></SPT>
        <SPT><ConditionNegated>0</ConditionNegated><Group>3</Group>
          <SIPHeader><Header>Event</Header><Content>.*(poc-settings|presence).*</Content></SIPHeader></SPT>
      </TriggerPoint>
      <ApplicationServer>
        <ServerName>sip:as.mcptt.example.org:5060;transport=tcp</ServerName>
        <DefaultHandling>1</DefaultHandling>
      </ApplicationServer>
    </InitialFilterCriteria>
  </ServiceProfile>
</IMSSubscription>
